import type { NamedInput } from '../url-files.js';
import { encodeText } from '../../engine/platform.js';
import type { FileContent } from '../../engine/xml/input.js';

/** As in Chromium, a node is serialized and parsed again, so any changes that scripts have made are included. */
export function serializeNode(node: Node): string {
  if (documentOf(node).contentType !== 'text/html') return new XMLSerializer().serializeToString(node);
  const nodes = node.nodeType === Node.ELEMENT_NODE ? [node] : Array.from(node.childNodes);
  return nodes.map((child) => (child as Partial<Element>).outerHTML ?? '').join('');
}

export function toNamedInput(name: string, node: Node, markup = serializeNode(node)): NamedInput {
  const { URL: url } = documentOf(node);
  return {
    name,
    url: url.startsWith('about:') ? document.URL : url,
    bytes: encodeText(markup),
    charset: 'UTF-8',
  };
}

/** Uses a synchronous request, as Chromium did, because a transform cannot be suspended. */
export function fetchSameOrigin(url: string): FileContent | undefined {
  const isOwn = (address: string): boolean =>
    URL.canParse(address) && new URL(address).origin === location.origin;
  if (!isOwn(url)) return undefined;
  const request = new XMLHttpRequest();
  try {
    request.open('GET', url, false);
    // This charset preserves every byte, so that the file's XML declaration can choose the encoding.
    request.overrideMimeType('text/plain; charset=x-user-defined');
    request.send();
  } catch {
    return undefined;
  }
  const { status, responseURL, responseText } = request;
  if (status >= 300 || !isOwn(responseURL)) return undefined;
  // A byte-order mark overrides that charset, in which case the browser has already decoded the file.
  if (/[^\0-\x7f\uf780-\uf7ff]/.test(responseText))
    return { bytes: encodeText(responseText), charset: 'UTF-8', movedTo: responseURL };
  const bytes = Uint8Array.from({ length: responseText.length }, (_, at) => responseText.charCodeAt(at));
  return { bytes, movedTo: responseURL };
}

function documentOf(node: Node): Document {
  return node.ownerDocument ?? (node as Document);
}
