import { fieldsIn, finderOf, tidy } from '../../catalog/fields.js';
import { pathIn, type ItemIndex, type ItemRule } from '../../catalog/item-index.js';
import { namingTest } from '../../catalog/pairs.js';
import { means, subjectOf } from '../../catalog/words.js';
import { TEXT, type Tree } from '../../engine/xml/tree.js';
import { shortened } from './prose.js';

const LONGEST_STAND_IN = 60;

/** Reads an item's title. One that has none goes by its first text. */
export function titleReaderOf(tree: Tree, index: ItemIndex, rule: ItemRule): (item: number) => string {
  const fields = fieldsIn(rule.title ?? '.');
  const finders = fields.map((field) => finderOf(tree, pathIn(index, field)));
  const isPerson = fields.every((field) => means(subjectOf(field), 'name'));
  return (item) => {
    const parts = finders.flatMap(
      (find) =>
        find(item)
          .map((node) => tidy(tree.textOf(node)))
          .find(Boolean) ?? [],
    );
    // A library's record marks the words that do not sort, and ends its title in a slash.
    const title = parts.join(isPerson ? ' ' : ', ').replace(/[\x80-\x9f]| [/:]$/g, '');
    return title || shortened(firstTextIn(tree, index, item), LONGEST_STAND_IN);
  };
}

function firstTextIn(tree: Tree, { naming }: ItemIndex, item: number): string {
  const isNaming = namingTest(tree, naming);
  for (let node = item; node < tree.endOf(item); node += 1) {
    const kind = tree.kindOf(node);
    if (kind !== TEXT && isNaming?.(node)) node = tree.endOf(node) - 1;
    else if (kind === TEXT && !tree.isSpace(node)) return tidy(tree.valueOf(node));
  }
  return '';
}
