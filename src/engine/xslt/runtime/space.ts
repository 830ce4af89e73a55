import { localName, prefixOf, type Name } from '../../xml/names.js';
import { Tree } from '../../xml/tree.js';
import { TreeBuilder } from '../../xml/tree-builder.js';
import type { Declaration } from '../modules.js';

interface SpaceRule {
  strips: boolean;
  /** Missing parts match any name. */
  uri?: string;
  local?: string;
  precedence: number;
}

/** xsl:strip-space and xsl:preserve-space. */
export class SpaceRules {
  /** Best first. */
  private readonly rules: SpaceRule[];

  constructor(declarations: Declaration[]) {
    const rules = declarations.flatMap(({ element: { local, attributes, namespaces }, precedence }) =>
      (attributes.elements?.match(/\S+/g) ?? []).map((test): SpaceRule => {
        const prefix = prefixOf(test);
        const uri = test === '*' ? undefined : prefix && (namespaces[prefix] ?? prefix);
        return {
          strips: local === 'strip-space',
          uri,
          local: test.endsWith('*') ? undefined : localName(test),
          precedence,
        };
      }),
    );
    const priorityOf = ({ uri, local }: SpaceRule): number =>
      Number(uri !== undefined) + Number(local !== undefined);
    this.rules = rules.reverse().sort((a, b) => b.precedence - a.precedence || priorityOf(b) - priorityOf(a));
  }

  get stripAny(): boolean {
    return this.rules.some(({ strips }) => strips);
  }

  appliedTo(tree: Tree): Tree {
    if (!this.stripAny) return tree;
    const isStripped = tree.names.map((name) => this.strips(name));
    const mayPreserve = tree.names.some(({ qualified }) => qualified === 'xml:space');
    const builder = new TreeBuilder(tree.size, tree.text.length, { withMarks: true });
    builder.copyRange(tree, 1, tree.size, (node) => {
      const parent = tree.parentOf(node);
      return (
        tree.isSpace(node) &&
        isStripped[tree.nameNumberOf(parent)] === true &&
        !(mayPreserve && isPreserved(tree, parent))
      );
    });
    return new Tree({ ...builder.finish(false), origins: builder.marks(), dtd: tree.data.dtd });
  }

  private strips(name: Name): boolean {
    return (
      this.rules.find(({ uri = name.uri, local = name.local }) => uri === name.uri && local === name.local)
        ?.strips ?? false
    );
  }
}

function isPreserved(tree: Tree, element: number): boolean {
  for (let node = element; node > 0; node = tree.parentOf(node)) {
    const space = tree.attributeOf(node, 'xml:space');
    if (space !== undefined) return space === 'preserve';
  }
  return false;
}
