import { ATTRIBUTE, ELEMENT, type Tree } from '../engine/xml/tree.js';
import { MARKUP } from './fields.js';

/** The HTML elements, other than those in `MARKUP`, that usually have attributes. */
const OTHER_HTML =
  /^(img|font|li|table|t[rdh]|tbody|thead|col|colgroup|hr|pre|code|blockquote|figure|iframe|video|audio|script|style|svg)$/;

/**
 * Finds the elements inside a text that have data of their own, as in "born in <place ref='7'>Ghent</place>". Reading
 * the text alone would lose their attributes. HTML elements are skipped, since theirs are only formatting or links.
 */
export function findInlineFields(tree: Tree, text: number): number[] {
  const fields: number[] = [];
  for (let node = text + 1; node < tree.endOf(text); node += 1) {
    if (tree.kindOf(node) !== ELEMENT) continue;
    const { local } = tree.nameOf(node);
    if (local === 'svg') node = tree.endOf(node) - 1;
    if (!MARKUP.test(local) && !OTHER_HTML.test(local) && tree.childrenOf(node, ATTRIBUTE).length)
      fields.push(node);
  }
  return fields;
}
