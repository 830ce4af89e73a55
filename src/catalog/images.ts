import { ATTRIBUTE, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';

const IMAGE = /\.(jpe?g|png|gif|webp|tiff?|avif|svg|w?bmp|ico)([?#]\S*)?$/i;

/** Every text and attribute value that looks like the address of an image. */
export function imagesNamedIn(data: TreeData): string[] {
  const tree = new Tree(data);
  const found = new Set<string>();
  for (let node = 0; node < tree.size; node += 1) {
    const kind = tree.kindOf(node);
    const value = kind === ATTRIBUTE || kind === TEXT ? tree.valueOf(node).trim() : '';
    if (value.length < 1000 && IMAGE.test(value)) found.add(value);
  }
  return [...found];
}
