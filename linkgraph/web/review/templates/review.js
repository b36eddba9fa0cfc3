// Keys press the control that has them as `data-key`. Everything works without this script.
let leaving = false;
addEventListener("pageshow", () => (leaving = false));

addEventListener("keydown", (event) => {
  const field = event.target.closest("input, select");
  if (field) {
    if (event.key === "Escape" || (event.key === "Enter" && field.dataset.key)) field.blur();
    return;
  }
  // A key that is held, or hit twice, must not judge a pair that nobody has seen.
  if (leaving || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const control = document.querySelector(`[data-key="${CSS.escape(event.key.toLowerCase())}"]`);
  if (!control) return;
  event.preventDefault();
  if (control.matches("input")) return control.focus();
  leaving = true;
  control.click();
});

addEventListener("change", (event) => {
  if (event.target.name === "who") event.target.form.submit();
});
