const forms = [...document.forms];
const unsaved = new Set();
let queue = Promise.resolve();

function count() {
  const isDone = (form) => form.mark.defaultValue || "blank" in form.dataset;
  const failed = document.querySelectorAll(".failed").length;
  document.getElementById("count").textContent =
    forms.filter(isDone).length + " of " + forms.length + " marked" +
    (failed ? ", " + failed + " with a problem" : "");
}

async function save(form) {
  const typed = { mark: form.mark.value, comment: form.comment.value };
  let words = "Not saved: is niche mark still running?", fine = false;
  try {
    const body = JSON.stringify({ ...JSON.parse(form.dataset.about), ...typed });
    const reply = await fetch(location.pathname, { method: "POST", body });
    const text = await reply.text();
    words = reply.ok ? "Saved. " + text : "Not saved. " + text;
    fine = reply.ok && !text;
    if (reply.ok) {
      form.mark.defaultValue = typed.mark.trim();
      form.querySelector(".changed")?.remove();
      if (form.mark.value === typed.mark && form.comment.value === typed.comment) unsaved.delete(form);
    }
  } catch {}
  form.querySelector("output").textContent = words;
  form.classList.toggle("failed", !fine);
  count();
}

forms.forEach((form, index) => {
  const send = () => (queue = queue.then(() => save(form)));  // in order, so the last one wins
  form.autocomplete = "off";
  form.oninput = () => {
    unsaved.add(form);
    form.querySelector("output").textContent = "";
  };
  form.onchange = send;
  form.onsubmit = (event) => {
    event.preventDefault();
    if (event.submitter || form.classList.contains("failed")) send();
    forms[index + 1]?.mark.focus({ preventScroll: true });
    forms[index + 1]?.scrollIntoView();
  };
});
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
count();
