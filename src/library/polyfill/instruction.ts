// When the polyfill is loaded in an XML document, it applies the xml-stylesheet instruction as browsers used to.
import { messageOf } from '../../engine/errors.js';
import { readProlog } from '../../engine/xml/document.js';
import { roughTextOf } from '../../engine/xml/encoding.js';
import { XHTML_NAMESPACE } from '../../engine/xml/names.js';
import { selectStylesheetHref } from '../../engine/xml/stylesheet-links.js';
import { encodeText } from '../../engine/platform.js';
import { fetchSameOrigin } from './inputs.js';
import { overrideUrl } from './location.js';

type Processor = Pick<XSLTProcessor, 'importStylesheet'> & {
  transformToDocument(source: Node): Document | null;
};

export function followInstruction(newProcessor: () => Processor): void {
  const script = typeof document === 'undefined' ? null : document.currentScript;
  if (!script || document.contentType === 'text/html') return;
  const href = findStylesheetHref();
  if (href === undefined) return;
  const follow = (): void => {
    try {
      const processor = newProcessor();
      processor.importStylesheet(load(href));
      // The stylesheet must see the document as it was before the script was put in.
      script.remove();
      const result = processor.transformToDocument(document);
      if (result) show(result);
    } catch (error) {
      console.error(`xml-stylesheet: ${messageOf(error)}`);
    }
  };
  if (document.readyState === 'loading')
    document.addEventListener('DOMContentLoaded', follow, { once: true });
  else follow();
}

function findStylesheetHref(): string | undefined {
  const instructions = Array.from(document.childNodes).filter(
    (node) => node instanceof ProcessingInstruction,
  );
  const prolog = readProlog({
    bytes: encodeText(`${instructions.map(({ target, data }) => `<?${target} ${data}?>`).join('')}<a/>`),
  });
  return typeof prolog === 'object' ? selectStylesheetHref(prolog.stylesheetLinks) : undefined;
}

function load(href: string): Node {
  if (href.startsWith('#')) {
    const embedded = document.querySelector(`[id="${CSS.escape(href.slice(1))}"]`);
    if (embedded) return embedded;
  }
  const url = new URL(href, document.URL).href;
  const content = fetchSameOrigin(url);
  const text = content && roughTextOf(content);
  if (text === undefined) throw new Error(`${url} is missing, or on another origin`);
  return overrideUrl(content?.movedTo ?? url, new DOMParser().parseFromString(text, 'application/xml'));
}

/** Shows the result. The page remains an XML document, so patch what the result's scripts expect from an HTML one. */
function show(result: Document): void {
  const root = document.importNode(result.documentElement, true);
  const createElement = (name: string): Element =>
    document.createElementNS(XHTML_NAMESPACE, name.toLowerCase());
  Object.defineProperty(document, 'createElement', {
    value: createElement,
    configurable: true,
    writable: true,
  });
  document.documentElement.replaceWith(root);
  // Scripts that DOMParser created never run, so replace each with a new element, in order.
  const loads = Array.from(root.querySelectorAll('script'), (inert) => () => {
    const script = createElement('script') as HTMLScriptElement;
    for (const { name, value } of Array.from(inert.attributes)) script.setAttribute(name, value);
    script.textContent = inert.textContent;
    const isLoaded = script.src && /^(|.*(java|ecma)script|module)$/i.test(script.type) && !script.noModule;
    const loaded = isLoaded
      ? new Promise((resolve) => (script.onload = script.onerror = resolve))
      : undefined;
    inert.replaceWith(script);
    return loaded;
  });
  void (async () => {
    for (const run of loads) await run();
    document.dispatchEvent(new Event('DOMContentLoaded', { bubbles: true }));
    if (document.readyState === 'complete') window.dispatchEvent(new Event('load'));
  })();
}
