// Pages describe themselves with h(), and render() changes only what differs, so focus, selection and scrolling
// survive an update. A string is only ever a text node or an attribute's value, so no name can become markup.

const svgTags = new Set(["svg", "path"]);

// The tag may carry classes, as in "span.pill.good". An element with a `draw` function fills itself.
export function h(tag, properties, ...children) {
  const [name, ...classes] = tag.split(".");
  const all = [...classes, properties?.class].filter(Boolean).join(" ");
  return { name, properties: { ...properties, class: all || null }, children };
}

export function render(parent, ...children) {
  const wanted = children.flat(Infinity);
  wanted.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node = update(old, child);
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

// A child that is left out keeps its place as empty text, so that its siblings keep theirs.
function update(old, child) {
  if (!child?.name) {
    const text = child === null || child === undefined || child === false ? "" : String(child);
    if (old?.nodeType !== Node.TEXT_NODE) return document.createTextNode(text);
    if (old.data !== text) old.data = text;
    return old;
  }

  const { key, draw, ...properties } = child.properties;
  const node = old?.localName === child.name && old.key === key ? old
    : svgTags.has(child.name) ? document.createElementNS("http://www.w3.org/2000/svg", child.name)
    : document.createElement(child.name);
  for (const name of Object.keys({ ...node.given, ...properties })) {
    const value = properties[name];
    if (value === node.given?.[name]) continue;
    if (name.startsWith("on")) node[name] = value ?? null;
    else if (value === null || value === undefined || value === false) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }

  Object.assign(node, { key, given: properties });
  if (draw) queueMicrotask(() => draw(node));
  else render(node, child.children);
  return node;
}
