// Making elements. Strings become text nodes, so nothing from the input is ever read as markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children = []) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId("forest").namespaceURI, tag), attributes, children);

// For a button that has reached its end, where pressing it changes nothing. With `disabled` it would lose the focus.
const markDisabled = (id, isDisabled) => fill(byId(id), { "aria-disabled": isDisabled });
