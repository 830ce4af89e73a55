// The built-in view's steps that are tasks by themselves, and that the sitemap also runs together.
import { guessCatalog, type Guess } from '../../catalog/guess/catalog.js';
import { pictureAddress } from '../../catalog/images.js';
import type { ItemRule } from '../../catalog/index/item-index.js';
import { findPrivateContent } from '../../catalog/privacy/private-content.js';
import type { Vocabulary } from '../../catalog/vocabulary.js';
import { RESERVED_PARAMETERS } from '../../config/model.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { resolveName } from '../../engine/xml/input.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { isRemote } from '../../sources/files/mount.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { cutOut, type Cut, type CutJob } from './cut.js';

export function cutPrivateContent(
  job: CutJob & { rule: ItemRule; vocabularies?: Vocabulary[] },
  { dependencies }: SiteFiles,
): Cut & Pick<ReturnType<typeof findPrivateContent>, 'leftOut'> {
  const vocabularies = [...(job.vocabularies ?? []), ...builtInVocabularies()];
  const { nodes, leftOut, changesAt } = findPrivateContent(job.tree, job.rule, vocabularies);
  dependencies.expiresAt = Math.min(dependencies.expiresAt, changesAt);
  return { leftOut, ...cutOut(job, nodes) };
}

export function guessView(
  { name, tree, rule, own = [] }: { name: string; tree: TreeData; rule: ItemRule; own?: Vocabulary[] },
  files: SiteFiles,
): Guess {
  const isReachable = (address: string): boolean =>
    isRemote(address) ||
    files.mount.upstream !== undefined ||
    files.locate(resolveName(files, pictureAddress(address), files.urlOf(name)) ?? '') !== undefined;
  const vocabularies = [...own, ...builtInVocabularies()];
  const guess = guessCatalog(tree, rule, { reserved: RESERVED_PARAMETERS, isReachable, vocabularies });
  for (const { changesAt } of guess.kinds)
    if (changesAt) files.dependencies.expiresAt = Math.min(files.dependencies.expiresAt, changesAt);
  return guess;
}
