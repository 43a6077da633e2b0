// A sketch is composed as a tree of plain objects, and only what differs from the last one is written to the page.
// New elements would each be styled, laid out and painted again, which costs more than all the rest of a redraw.
(function (fd) {
  "use strict";

  fd.svg = function (parent, tag, attributes, text = "") {
    const node = { tag, attributes, text, children: [] };
    parent?.children.push(node);
    return node;
  };

  const blank = (tag) => ({ ...fd.svg(null, tag, {}), element: document.createElementNS("http://www.w3.org/2000/svg", tag) });

  /** Gives `node` its `element`: that of the node shown `before` it if that is of the same kind, or else a new one. */
  fd.realise = function (node, before) {
    const { element, attributes, text, children } = before?.tag === node.tag ? before : blank(node.tag);
    for (const name in attributes) if (!(name in node.attributes)) element.removeAttribute(name);
    for (const [name, value] of Object.entries(node.attributes)) {
      if (value !== attributes[name]) element.setAttribute(name, value);
    }
    if (node.text !== text) element.textContent = node.text;
    node.children.forEach((child, at) => {
      fd.realise(child, children[at]);
      if (!children[at]) element.append(child.element);
      else if (child.element !== children[at].element) children[at].element.replaceWith(child.element);
    });
    children.slice(node.children.length).forEach((child) => child.element.remove());
    node.element = element;
  };
})(window.fuzzydash);
