import { ATTRIBUTE, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { parseProse } from './values/prose.js';

const IMAGE = /\.(jpe?g|png|gif|webp|tiff?|avif|svg|w?bmp|ico)([?#]\S*)?$/i;

const IN_MARKUP = /<img\b[^<>]{0,1000}?\ssrc\s*=\s*(?:"([^"<>]+)"|'([^'<>]+)'|([^\s"'<>]+))/gi;

/** Catalogs often give an image as a file name, so "#" and "%" may be literal characters that need escaping. */
export function pictureAddress(written: string): string {
  const text = written.trim();
  if (/^([a-z][\w+.-]*:|\/\/)|\?/i.test(text)) return text;
  const escaped = /%(?![\da-f]{2})/i.test(text) ? text.replaceAll('%', '%25') : text;
  return escaped.replace(/#(?=.*\.\w{3,4}$)/g, '%23');
}

/** Every text and attribute value that looks like an image URL, and the images in embedded HTML. */
export function listImages(data: TreeData): string[] {
  const tree = new Tree(data);
  const found = new Set<string>();
  for (let node = 0; node < tree.size; node += 1) {
    const kind = tree.kindOf(node);
    const value = kind === ATTRIBUTE || kind === TEXT ? tree.valueOf(node).trim() : '';
    if (value.length < 1000 && IMAGE.test(value)) found.add(pictureAddress(value));
    if (/&lt;|</.test(value))
      for (const [, ...forms] of parseProse(value).text.matchAll(IN_MARKUP)) {
        const address = forms.join('');
        if (IMAGE.test(address)) found.add(pictureAddress(address));
      }
  }
  return [...found];
}
