/** A parsed document always has the page's address, so what a script can read of another is put in its place. */
export function locatedAt(url: string, result: Document): Document {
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
          // Once it is moved into the page, the page's address counts.
          const isHere = element.ownerDocument === result && written !== null && URL.canParse(written, base);
          return isHere ? new URL(written, base).href : Reflect.get(native, name, element);
        },
        set: (value: unknown) => void Reflect.set(native, name, value, element),
      });
    }
  return result;
}
