import type { ItemRule } from '../../catalog/index/item-index.js';
import type { Reason } from '../../catalog/privacy/finding.js';
import type { Reading } from '../../catalog/reading.js';
import type { Restriction } from '../../catalog/index/restriction.js';
import { listHiddenFields } from '../../config/hidings.js';
import type { Hiding } from '../../config/model.js';
import { hashVocabularies } from '../../config/vocabularies.js';
import { sizeOfTree } from '../../engine/xml/tree.js';
import type { Cut, CutJob } from '../../render/jobs/cut.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { MEGABYTE } from '../../engine/units.js';
import { DerivedCache } from './cache.js';
import { deriveDocument, makeDocumentKey, type LoadedDocument } from './loaded-document.js';
import type { Services } from './services.js';

export const REASONS: Record<Reason, string> = {
  credential: 'credentials or bank details',
  cost: "the shop's own costs",
  internal: 'internal fields',
  'personal list': 'lists of customers, orders or users',
  marked: 'marked as not public',
};

/**
 * Makes copies of catalogs without the nodes that a visitor must not see. Pages, searches and formats read only these.
 * Nodes are always selected in the complete catalog, so hiding a status field cannot make a draft public.
 */
export class Excerpts {
  /** An undefined value means that nothing had to be removed, so the catalog itself is used. */
  private readonly copies: DerivedCache<LoadedDocument | undefined>;

  /** With `shared`, its cache is used instead of a new one. */
  constructor(
    private readonly services: Services,
    shared?: Excerpts,
  ) {
    this.copies =
      shared?.copies ??
      new DerivedCache({
        maxBytes: services.limits.documentCacheMb * MEGABYTE,
        sizeOf: (catalog) =>
          catalog ? sizeOfTree(catalog.tree) + (catalog.cutFrom?.dropped.at(-1)?.byteLength ?? 0) : 0,
        onOversized: () => undefined,
      });
  }

  forget(name: string): void {
    this.copies.forget(name);
  }

  /** With `logsUnmatched`, logs the hidden fields that the catalog lacks, once for each version of it. */
  async withoutHidden(
    catalog: LoadedDocument,
    hidings: Hiding[],
    logsUnmatched: boolean,
  ): Promise<LoadedDocument> {
    const { scheduler, log } = this.services;
    const fields = listHiddenFields(hidings);
    if (!fields.length) return catalog;
    const level = hidings.some(({ rule, names }) => rule ?? names) ? 'warn' : 'info';
    return this.removeNodes(catalog, fields, async (job, dependencies) => {
      const cut = await scheduler.run('hide', { ...job, fields }, dependencies);
      const unmatched = cut.unmatched.join(', ');
      if (logsUnmatched && cut.unmatched.length)
        log[level]({ file: catalog.name }, `these fields in hide are not in this document: ${unmatched}`);
      return cut;
    });
  }

  /** Removes content that looks private, for the built-in view, JSON and CSV. */
  withoutPrivate(
    catalog: LoadedDocument,
    given: ItemRule,
    dependent?: Dependencies,
  ): Promise<LoadedDocument> {
    const { scheduler, config, log } = this.services;
    const { vocabularies, show = [] } = config.current();
    const rule = { ...given, heading: undefined, show: [...show, ...(given.show ?? [])] };
    const make = async (job: CutJob, dependencies: Dependencies): Promise<Cut> => {
      const cut = await scheduler.run('private', { ...job, rule, vocabularies }, dependencies);
      const listed = Object.entries(REASONS).flatMap(([reason, words]) => {
        const names = cut.leftOut.filter((one) => one.reason === reason).map(({ name }) => name);
        return names.length ? `${names.join(', ')} (${words})` : [];
      });
      if (listed.length)
        log.info(
          { file: catalog.name },
          `Left out as private: ${listed.join('; ')}. To publish one, name it in --show`,
        );
      return cut;
    };
    return this.removeNodes(catalog, [rule, hashVocabularies(vocabularies)], make, dependent);
  }

  /** Keeps only the records that a route's query selects. */
  async restrict(
    catalog: LoadedDocument,
    restriction: Restriction,
    rule: ItemRule,
    reading?: Reading,
  ): Promise<LoadedDocument> {
    const copy = await this.removeNodes(catalog, { restriction, rule }, (job, dependencies) =>
      this.services.scheduler.run('restrict', { ...job, restriction, rule, reading }, dependencies),
    );
    return { ...copy, isRestricted: true };
  }

  private async removeNodes(
    catalog: LoadedDocument,
    key: unknown,
    run: (job: CutJob, dependencies: Dependencies) => Promise<Cut & Pick<LoadedDocument, 'leftOut'>>,
    dependent?: Dependencies,
  ): Promise<LoadedDocument> {
    const { whole, dropped } = catalog.cutFrom ?? { whole: catalog.tree, dropped: [] };
    const make = async (dependencies: Dependencies): Promise<LoadedDocument | undefined> => {
      const { tree, nodes, leftOut } = await run({ name: catalog.name, tree: whole, dropped }, dependencies);
      return (
        tree && {
          ...deriveDocument(catalog, tree),
          leftOut,
          cutFrom: { whole, dropped: [...dropped, nodes] },
        }
      );
    };
    return (await this.copies.get(makeDocumentKey(catalog, key), make, dependent)) ?? catalog;
  }
}
