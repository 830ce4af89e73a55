import { listImages } from '../../catalog/images.js';
import { indexItems, openRecords, type ItemRule, type ItemIndex } from '../../catalog/index/item-index.js';
import { sortItems } from '../../catalog/index/sorting.js';
import type { AskServer } from '../../sources/database/access.js';
import type { Database } from '../../sources/database/model.js';
import { messageOf, TrifoldError, type Fault } from '../../engine/errors.js';
import { Dependencies, type DependencyData } from '../../sources/files/dependencies.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { listServedNames } from '../../sources/files/listing.js';
import { findXsltProcessorUses, mayHoldScript } from '../../sources/files/xslt-processor-uses.js';
import type { SiteFiles, SiteSetup } from '../../sources/files/site-files.js';
import { parseDocument } from '../../engine/xml/document.js';
import type { TreeData } from '../../engine/xml/tree.js';
import type { Answer, Statement } from '../../engine/xslt/library/sql.js';
import { bundleStylesheet } from '../../stylesheets/load/bundle.js';
import { Chain, type ChainJob } from './chain.js';
import type { NamedDocument } from '../../sources/source.js';
import { readXmlInput } from './inputs.js';
import { releaseInternedNames } from '../../stylesheets/load/programs.js';
import { pipe, render, type RenderJob, convert } from './render.js';
import { withIncludes } from '../../engine/xinclude/expand.js';
import { DATA } from '../../sources/files/site-url.js';
import { joinParts } from './parts.js';
import { inOneLanguage } from '../../catalog/translations.js';
import { findSuffixes, replaceSuffixes } from '../../catalog/language-suffixes.js';
import { buildOutline } from '../../catalog/written-fields.js';
import { writeCsvPiece, writeJson } from './data.js';
import { parseRepaired } from './mending.js';
import { findHiddenFields } from '../../catalog/hiding.js';
import { findExcluded, type Restriction } from '../../catalog/index/restriction.js';
import { cutOut, type CutJob } from './cut.js';
import { whyWithheld, type Policy } from './withholding.js';
import { homeList } from '../../catalog/view/home.js';
import type { Reading } from '../../catalog/reading.js';
import { buildFilter } from '../../catalog/index/filters.js';
import {
  findAnyCatalog,
  holdsTexts,
  listRootCatalogs,
  readFolderDocument,
  type ListingJob,
} from './listings.js';
import { writeItemUrls, writePlainCatalogUrls, writeSitemapPages } from './sitemap.js';
import { surveyCatalog, type SurveyJob } from '../../catalog/survey.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { cutPrivateContent, guessView } from './view-steps.js';

interface Parsed {
  name: string;
  tree: TreeData;
}

/** The CPU-heavy work. Each task takes and returns plain data, so it can run on any thread. */
const TASKS = {
  /** Checks that a worker can start. */
  ping: ({ name }: { name: string }) => name,
  parse: (source: NamedDocument, files: SiteFiles) =>
    parseDocument(readXmlInput(source, files), { isShared: true }),
  include: (source: NamedDocument & { policy: Policy }, files: SiteFiles) => {
    const input = readXmlInput(source, files, source.policy);
    return withIncludes(input, parseDocument(input), true);
  },
  join: joinParts,
  validate: async (source: NamedDocument, files: SiteFiles) =>
    (await import('../../config/validation.js')).findValidityErrors(readXmlInput(source, files)),
  mend: (source: NamedDocument, files: SiteFiles) => parseRepaired(readXmlInput(source, files)),
  inspect: whyWithheld,
  hide(job: CutJob & { fields: string[] }) {
    const { nodes, unmatched } = findHiddenFields(job.tree, job.fields);
    return { unmatched, ...cutOut(job, nodes) };
  },
  private: cutPrivateContent,
  restrict: (job: CutJob & { restriction: Restriction; rule: ItemRule; reading?: Reading }) =>
    cutOut(job, findExcluded(job.tree, job.restriction, job.rule, job.reading)),
  home: homeList,
  folder: readFolderDocument,
  hasCatalogs: findAnyCatalog,
  catalogs: listRootCatalogs,
  holdsTexts,
  /** Without `names`, this task searches the whole site. */
  usesXsltProcessor({ names }: { name: string; names?: string[] }, files: SiteFiles) {
    const folders = files.mount.upstream ? ['stylesheets'] : ['stylesheets', 'catalogs'];
    const all = names ?? folders.flatMap((folder) => listServedNames(files, folder, mayHoldScript));
    return !findXsltProcessorUses(files, all).next().done;
  },
  index: ({ tree, rule, reading }: Parsed & { rule: ItemRule; reading?: Reading }) =>
    indexItems(tree, rule, reading),
  sort: ({ tree, index, field }: Parsed & { index: ItemIndex; field: string }) =>
    sortItems(tree, index, field),
  filter: ({ tree, index, field }: Parsed & { index: ItemIndex; field: string }) =>
    buildFilter(openRecords(tree, index, field), index.items, field),
  images: ({ tree }: Parsed) => listImages(tree),
  guess: guessView,
  survey: (job: SurveyJob & { name: string }) =>
    surveyCatalog({ ...job, vocabularies: [...job.vocabularies, ...builtInVocabularies()] }),
  translate: (job: { name: string } & Parameters<typeof inOneLanguage>[0]) => inOneLanguage(job),
  findSuffixes: (job: { name: string } & Parameters<typeof findSuffixes>[0]) => findSuffixes(job),
  replaceSuffixes: (job: { name: string } & Parameters<typeof replaceSuffixes>[0]) => replaceSuffixes(job),
  outline: (job: { name: string } & Parameters<typeof buildOutline>[0]) => buildOutline(job),
  itemUrls: writeItemUrls,
  plainCatalogUrls: writePlainCatalogUrls,
  sitemap: writeSitemapPages,
  json: writeJson,
  csv: writeCsvPiece,
  convert,
  bundle: bundleStylesheet,
  pipe: (job: ChainJob, files: SiteFiles, askServer: AskServer) =>
    Chain.use(job, files, askServer, (chain) => pipe(chain, job)),
  render: (job: RenderJob, files: SiteFiles, askServer: AskServer) =>
    Chain.use(job, files, askServer, (chain) => render(chain, job, files)),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task {
  name: TaskName;
  input: unknown;
}

/** A blocking request from a task to the main thread: fetch a path and query from the origin, or run an SQL statement. */
export type Question = { target: string } | { database: Database; statement: Statement };

export type Outcome = ({ output: unknown } | { fault: Fault } | { error: Error }) & {
  dependencies: DependencyData;
  milliseconds: number;
};

export async function perform(
  { name, input }: Task,
  setup: SiteSetup,
  ask: (question: Question) => unknown,
): Promise<Outcome> {
  releaseInternedNames();
  const [dependencies, startedAt] = [new Dependencies(), performance.now()];
  // No part of a stylesheet, not even an entity, may be fetched from an untrusted origin.
  const mayAsk = name !== 'bundle' || setup.mount.upstream?.trustStylesheets;
  const {
    name: subject = '',
    source,
    databaseFiles,
  } = input as Partial<ListingJob> & { source?: { name: string } };
  const own = databaseFiles ? { config: { current: () => ({ databases: databaseFiles }) }, ...setup } : setup;
  const files = openSiteFiles(
    (source?.name ?? subject).startsWith(DATA) ? { opensData: true, ...own } : own,
    dependencies,
    mayAsk ? (target) => ask({ target }) as DocumentBytes | undefined : undefined,
  );
  const askServer: AskServer = (database, statement) => ask({ database, statement }) as Answer;
  try {
    const made = TASKS[name](input as never, files, askServer);
    // Awaiting a plain value would let other work on this thread run first, and inflate the measured time.
    const output = made instanceof Promise ? await made : made;
    return { output, dependencies, milliseconds: performance.now() - startedAt };
  } catch (error) {
    // A value thrown by a script may not be cloneable to another thread, so only its message and stack are sent.
    const plain = Object.assign(new Error(messageOf(error)), { stack: (Object(error) as Error).stack });
    const failure = error instanceof TrifoldError ? { fault: error.fault } : { error: plain };
    return { ...failure, dependencies, milliseconds: Infinity };
  } finally {
    dependencies.compact();
  }
}
