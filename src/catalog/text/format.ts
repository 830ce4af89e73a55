// Tells whether a document is a text, such as a letter or an article, and what each of its elements is.
import { ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { hasOwnText } from '../fields.js';
import type { ElementKind, TextFormat, Vocabulary } from '../vocabulary.js';
import { createMatcher, findNodes } from './paths.js';

export function findTextFormat(tree: Tree, vocabularies: Vocabulary[]): TextFormat | undefined {
  const root = tree.root();
  const { local } = tree.nameOf(root);
  // The first match wins, and the site's vocabularies come first. If it describes a list, the file is not a text.
  const found = vocabularies.find((one) =>
    one.document
      ? isTextRoot(tree, root, one)
      : one.item && one.root?.includes(local) && findNodes(tree, root, one.item.join(' ')).length,
  );
  return found?.document;
}

/** Many catalogs have a root such as <book>, so a text must declare its format or else have its shape. */
export function isTextRoot(
  tree: Tree,
  element: number,
  { root, has, namespaces, document }: Vocabulary,
): boolean {
  const { local, uri } = tree.nameOf(element);
  if (!document || !root?.includes(local)) return false;
  if (has === undefined || (uri && namespaces?.['']?.includes(uri))) return true;
  if (document.doctype && tree.data.dtd?.publicId?.includes(document.doctype)) return true;
  if (!findNodes(tree, element, has).length) return false;
  const kindOf = createMatcher(tree, document.elements ?? {});
  return tree
    .childrenOf(element)
    .every((child) => kindOf(child) !== undefined || tree.nameOf(child).uri !== uri);
}

/** A tree, with the kind that its format gives each element. */
export class Markup {
  /** Undefined for an element that the format does not list, unless that stands in running text. */
  readonly kindOf: (element: number) => ElementKind | undefined;
  private readonly ownTextCache = new Map<number, boolean>();

  constructor(
    readonly tree: Tree,
    readonly format: TextFormat = {},
  ) {
    const match = createMatcher(tree, format.elements ?? {});
    this.kindOf = (element) =>
      match(element) ?? (this.hasOwnText(tree.parentOf(element)) ? 'inline' : undefined);
  }

  /** Cached, because each child asks it of its parent. */
  hasOwnText(element: number): boolean {
    let has = this.ownTextCache.get(element);
    if (has === undefined) this.ownTextCache.set(element, (has = hasOwnText(this.tree, element)));
    return has;
  }

  /** Whether a `part` comes right after another, and the file has no punctuation between them. */
  needsComma(part: number): boolean {
    const { tree } = this;
    const parent = tree.parentOf(part);
    let before = part - 1;
    while (before > parent && (tree.parentOf(before) !== parent || tree.isSpace(before))) before -= 1;
    if (before === parent || tree.kindOf(before) !== ELEMENT || this.kindOf(before) !== 'part') return false;
    return /[^,;:]/.test(tree.textOf(before).trim().slice(-1)) && /^\s*[^\s(]/.test(tree.textOf(part));
  }

  /** The child of a `choice` that is shown, and its other children. */
  splitChoice(choice: number): { shown?: number; others: number[] } {
    const children = this.tree.childrenOf(choice);
    const [shown = children[0]] = findNodes(this.tree, choice, this.format.prefer);
    return { shown, others: children.filter((child) => child !== shown) };
  }
}
