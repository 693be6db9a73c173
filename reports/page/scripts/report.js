const plans = JSON.parse($("data").textContent), board = new Board();

function showPlan(rank) {
  for (const part of document.querySelectorAll("[data-plan]")) part.hidden = Number(part.dataset.plan) !== rank;
  board.setPlan(plans[rank]);
}

// The sheets that are `chosen` are printed alone, a page each.
function printSheets(sheets) {
  const closed = sheets.filter((sheet) => !sheet.open);
  document.body.classList.add("sheets-only");
  for (const sheet of sheets) sheet.classList.add("chosen");
  for (const sheet of closed) sheet.open = true;
  addEventListener("afterprint", () => {
    document.body.classList.remove("sheets-only");
    for (const sheet of sheets) sheet.classList.remove("chosen");
    for (const sheet of closed) sheet.open = false;
  }, { once: true });
  print();
}

$("plan")?.addEventListener("input", ({ target }) => showPlan(Number(target.value)));
for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => {
    const own = button.closest(".sheet");
    printSheets(own ? [own] : [...button.closest("section").querySelectorAll(".sheet")]);
  });
}
showPlan(0);
