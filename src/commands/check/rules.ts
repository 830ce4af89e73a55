import { isFallback, matchesRule, writeRule } from '../../config/rules.js';
import type { Problem } from '../../engine/errors.js';
import { LIST_PROLOG } from '../../sources/files/catalog-list.js';
import { askAsBrowser } from '../../server/ask.js';
import { planFor } from '../../server/handle.js';
import { fileSource } from '../../sources/source.js';
import type { Site } from '../../server/site/site.js';
import type { Prolog } from '../../engine/xml/document.js';

/** Returns a warning for each rule that matches none of the site's documents. */
export async function findUnmatchedRules(
  site: Site,
  paths: string[],
  routedPrologs: Map<string, Prolog>,
): Promise<Problem[]> {
  const prologs = [LIST_PROLOG, ...routedPrologs.values()];
  for (const path of paths) prologs.push((await site.webRoot.getProlog(path)) ?? LIST_PROLOG);
  const roots = [...new Set(prologs.slice(1).map(({ rootName }) => rootName))].slice(0, 8);
  return site.config
    .current()
    .rules.filter((rule) => !isFallback(rule) && !prologs.some((prolog) => matchesRule(rule, prolog)))
    .map((rule) => ({
      file: 'config/XSLConfig.xml',
      cause: `${writeRule(rule)} matches no document${rule.root && roots.length ? `; their roots are ${roots.join(', ')}` : ''}`,
    }));
}

/** Describes the rule that the built-in view guesses for a document. Returns undefined if it guesses nothing. */
export async function describeGuessedRule(site: Site, path: string): Promise<string | undefined> {
  const { guessed } = await site.pages.querySchema(await planFor(site, askAsBrowser(''), fileSource(path)));
  if (!guessed) return undefined;
  const root = isFallback(guessed) ? (await site.webRoot.getProlog(path))?.rootName : guessed.root;
  return guessed.item ? writeRule({ ...guessed, root }) : 'no list of items, so it is shown as an outline';
}
