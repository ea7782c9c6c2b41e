// Numbers as people type them.

// A comma may be a decimal point. Before exactly three digits it may as well part the thousands, and nothing tells which.
const isAmbiguous = text => /^[-+−]?[1-9]\d{0,2},\d{3}$/.test(text.trim());

/** The number, or NaN. */
function typedNumber(text) {
  const plain = text.trim().replaceAll('−', '-').replace(',', '.');
  return !isAmbiguous(text) && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** Marks a box as wrong, and gives the reason. An ambiguous comma is pointed out at once, since it looks right. */
function refuse(box, reason) {
  const text = box.value.trim();
  box.setCustomValidity(isAmbiguous(text) ? `Write ${text.replace(',', '')} or ${text.replace(',', '.')}: ${text} may mean either.` : reason);
  if (isAmbiguous(text)) box.reportValidity();
  return box.validationMessage;
}
