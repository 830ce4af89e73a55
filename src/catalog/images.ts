import { ATTRIBUTE, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { parseProse } from './values/prose.js';

const IMAGE = /\.(jpe?g|png|gif|webp|tiff?|avif|svg|w?bmp|ico)([?#]\S*)?$/i;

const LONGEST_LIST = 5000;
const IN_MARKUP = /<img\b[^<>]{0,1000}?\ssrc\s*=\s*(?:"([^"<>]+)"|'([^'<>]+)'|([^\s"'<>]+))/gi;

const BETWEEN_PICTURES =
  /(?<=\.(?:jpe?g|png|gif|webp|avif|svg))\s*[,;|]\s*(?=[^,;|]+\.(?:jpe?g|png|gif|webp|avif|svg))|[,;|]\s*(?=https?:\/\/)|(?<=\.(?:jpe?g|png|gif|webp|avif|svg))\s+(?=https?:\/\/)/i;

/** Splits a value that lists several pictures. A comma inside one URL, as in /w_300,h_200/a.jpg, does not split it. */
export function splitPictures(written: string): string[] {
  const text = written.trim();
  return text.length > LONGEST_LIST ? [text] : text.split(BETWEEN_PICTURES);
}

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
    if (value.length < 1000 && IMAGE.test(value))
      for (const one of splitPictures(value)) found.add(pictureAddress(one));
    if (/&lt;|</.test(value))
      for (const [, ...forms] of parseProse(value).text.matchAll(IN_MARKUP)) {
        const address = forms.join('');
        if (IMAGE.test(address)) found.add(pictureAddress(address));
      }
  }
  return [...found];
}
