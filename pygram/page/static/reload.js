// Reload when the grammar file is saved. A stopped server is no error: it may come back.
setInterval(async () => {
  const reply = await fetch("version").catch(() => null);
  if (reply?.ok && (await reply.text()) !== document.documentElement.dataset.version) {
    location.reload();
  }
}, 1000);
