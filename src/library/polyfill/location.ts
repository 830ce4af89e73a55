/** DOMParser gives every document the page's URL, so override the properties through which scripts can see it. */
export function overrideUrl(url: string, result: Document): Document {
  const base = new URL(result.querySelector('base[href]')?.getAttribute('href') ?? '', url).href;
  Object.defineProperties(result, {
    URL: { value: url },
    documentURI: { value: url },
    baseURI: { value: base },
  });
  for (const name of ['href', 'src', 'action'])
    for (const element of Array.from(result.querySelectorAll(`[${name}]`))) {
      if (typeof Reflect.get(element, name) !== 'string') continue;
      const native = Object.getPrototypeOf(element) as object;
      Object.defineProperty(element, name, {
        configurable: true,
        get(): unknown {
          const written = element.getAttribute(name);
          // Once the element is moved into the page, resolve against the page's URL again.
          const isHere = element.ownerDocument === result && written !== null && URL.canParse(written, base);
          return isHere ? new URL(written, base).href : Reflect.get(native, name, element);
        },
        set: (value: unknown) => void Reflect.set(native, name, value, element),
      });
    }
  return result;
}
