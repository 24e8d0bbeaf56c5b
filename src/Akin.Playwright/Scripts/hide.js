// Makes elements transparent, or shows all such again. The DOM is not touched, and an adopted style sheet passes any content security
// policy. A rule names its element by position, so it holds even if a script replaces the element before the shot.
// Returns whether all were still there to be hidden.
(elements, hide) => {
  const sheets = (globalThis[Symbol.for("akin.hidden")] ??= []);
  if (!hide) {
    // Opacity comes back while transitions are still off.
    for (const { root, sheet, selector } of sheets.splice(0)) {
      sheet.replaceSync(`${selector} { transition: none !important }`);
      document.getAnimations();
      root.adoptedStyleSheets = root.adoptedStyleSheets.filter(other => other !== sheet);
    }
    return;
  }

  for (const element of elements.filter(element => element.isConnected)) {
    const root = element.getRootNode();
    let path = "";
    for (let node = element; node !== root && node !== document.documentElement; node = node.parentNode) {
      path = ` > :nth-child(${[...node.parentNode.children].indexOf(node) + 1})${path}`;
    }

    path = (root === document ? ":root" : ":host") + path;
    const sheet = new CSSStyleSheet(), selector = `${path}, ${path} *`;
    // In a layer, an important rule beats the page's own.
    sheet.replaceSync(`@layer { ${selector} { opacity: 0 !important; transition: none !important } }`);
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
    sheets.push({ root, sheet, selector });
  }

  return elements.every(element => element.isConnected);
}
