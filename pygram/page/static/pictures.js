// Pointing at a node lights its rule. A picture that had to shrink can be shown at full size.
(() => {
  const pane = document.getElementById("grammar");

  function reveal(element) {
    const top = element.getBoundingClientRect().top - pane.getBoundingClientRect().top;
    if (top < 0 || top > pane.clientHeight - 60) pane.scrollTop += top - pane.clientHeight / 3;
  }

  function light(node) {
    for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
    const rules = [...new Set(node.dataset.rules.split(" "))].filter(Boolean);
    const pieces = rules.flatMap((rule) => [...pane.querySelectorAll(`[data-rule="${rule}"]`)]);
    for (const each of [node, ...pieces]) each.classList.add("lit");
    if (pieces.length) reveal(pieces[0]);
    const lines = pieces.map((piece) => piece.textContent);
    document.getElementById("node").textContent = [node.dataset.term, ...lines].join("\n");
  }

  for (const node of document.querySelectorAll("svg [data-term]")) {
    for (const event of ["pointerenter", "focus"]) node.addEventListener(event, () => light(node));
  }
  const blamed = document.querySelector(".blamed");
  if (blamed) reveal(blamed);

  // The address is kept, and with it the number of the parse in view.
  document.querySelector("[name=features]").addEventListener("change", (event) => {
    const query = new URLSearchParams(location.search);
    if (event.target.checked) query.set("features", "on");
    else query.delete("features");
    location.search = query;
  });

  for (const field of document.querySelectorAll(".pair input")) {
    field.addEventListener("change", () => field.form.requestSubmit());
  }

  for (const figure of document.querySelectorAll("figure")) {
    const width = figure.querySelector("svg").width.baseVal.value;
    // A wide tree pushes the grammar below it.
    if (width > 1.5 * figure.clientWidth) document.getElementById("result").style.flexBasis = `${width / 1.5}px`;
    if (width > 1.3 * figure.clientWidth) {
      const zoom = Object.assign(document.createElement("button"), { type: "button", className: "zoom", textContent: "Full size" });
      zoom.addEventListener("click", () => {
        zoom.textContent = figure.classList.toggle("full") ? "Fit" : "Full size";
      });
      figure.after(zoom);
    }
  }
})();
