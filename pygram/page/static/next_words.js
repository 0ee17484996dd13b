// Offers the words that can come next, as the sentence is typed.
(() => {
  const form = document.getElementById("ask");
  const field = form.elements.sentence;
  const row = document.getElementById("next");
  let timer, latest = 0;

  function take(offer) {
    // The server counts characters, which are not always JavaScript's units.
    const typed = Array.from(field.value);
    field.value = typed.slice(0, typed.length - offer.replaced).join("") + offer.inserted;
    field.focus();
    ask();
  }

  function button(offer) {
    const made = Object.assign(document.createElement("button"), { type: "button", textContent: offer.word });
    made.addEventListener("click", () => take(offer));
    return made;
  }

  async function ask() {
    const turn = ++latest;
    const query = new URLSearchParams({ sentence: field.value, start: form.elements.start?.value ?? "" });
    const reply = await fetch(`next?${query}`).catch(() => null);
    const found = reply?.ok && (await reply.json());
    if (!found || turn !== latest) return;
    const notes = found.classes.map((name) => `any ${name}`);
    if (found.more) notes.unshift(`${found.more} more`);
    if (found.is_sentence) notes.push("✓ a sentence");
    row.replaceChildren(...found.words.map(button), notes.join(" · "));
  }

  field.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(ask, 80);
  });
  for (const menu of form.querySelectorAll("select")) menu.addEventListener("change", () => form.submit());
  field.setSelectionRange(field.value.length, field.value.length);
  ask();
})();
