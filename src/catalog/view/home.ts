// Lists the catalogs for the built-in home page. Only the start of each file is read, since the heading is there.
import { guessHeading } from '../guess/catalog.js';
import { findHiddenFields } from '../hiding.js';
import { findPrivateContent } from '../privacy/private-content.js';
import { without } from '../without.js';
import { mendSlips } from '../slips.js';
import { parseDocument } from '../../engine/xml/document.js';
import { roughTextOf } from '../../engine/xml/encoding.js';
import { NO_FILES } from '../../engine/xml/input.js';
import { tokensOf } from '../../engine/xml/markup.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { listHiddenFields, selectHidings } from '../../config/hidings.js';
import type { VersionedConfig } from '../../config/model.js';
import { findFallbackRule, findRuleByDoctypeOrRoot } from '../../config/rules.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { writeListDocument, listFolder } from '../../sources/files/catalog-list.js';
import { parseVariantName } from '../../sources/files/language-variants.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { headingFromFileName } from './parameters.js';

export type HomeJob = { name: string } & Pick<
  VersionedConfig,
  'rules' | 'hidings' | 'languages' | 'vocabularies'
>;

const STANDALONE = { files: NO_FILES, code: 'malformed-document' } as const;
const START_BYTES = 16_384;
/** Catalogs beyond this many are not opened, and are listed by file name. */
const MOST_READ = 200;

export function homeList(job: HomeJob, files: SiteFiles): TreeData {
  const folder = job.name.slice(WEB_ROOT.length);
  const { catalogs, folders } = listFolder(files, folder);
  const firstForms = new Map<string, string>();
  for (const path of catalogs) {
    const form = parseVariantName(path, job.languages);
    const listed = form?.document ?? path;
    if (!firstForms.has(listed) || !form || parseVariantName(path, job.languages.slice(0, 1)))
      firstForms.set(listed, path);
  }
  const entries = Array.from(firstForms, ([path, file], n) => {
    const own = n < MOST_READ ? readHeading(WEB_ROOT + file, job, files) : undefined;
    return { path: path.slice(folder.length), heading: own ?? headingFromFileName(WEB_ROOT + path) };
  });
  const subfolders = folders.map((path) => ({
    path: path.slice(folder.length),
    heading: headingFromFileName(`${WEB_ROOT}${path.slice(0, -1)}.xml`),
  }));
  const list = writeListDocument([...entries, ...subfolders], folder);
  return parseDocument({ name: job.name, ...list, ...STANDALONE }, { isShared: true }).tree;
}

/** Returns undefined if the catalog has no heading or cannot be parsed. Its own page will report the error. */
function readHeading(
  name: string,
  { rules, hidings = [], vocabularies = [] }: HomeJob,
  files: SiteFiles,
): string | undefined {
  try {
    const start = roughTextOf({ bytes: files.readStart(name, START_BYTES) ?? new Uint8Array() }) ?? '';
    const bytes = Buffer.from(mendSlips(closeOpenElements(start)).xml);
    const { tree, prolog } = parseDocument({ name, bytes, charset: 'utf-8', ...STANDALONE });
    const rule = findRuleByDoctypeOrRoot(rules, prolog, 'PC') ?? findFallbackRule(rules, prolog, 'PC');
    const all = [...vocabularies, ...builtInVocabularies()];
    const hidden = findHiddenFields(tree, listHiddenFields(selectHidings(hidings, name, prolog, files)));
    const shown = without(new Tree(tree), hidden.nodes, findPrivateContent(tree, rule ?? {}, all).nodes);
    const circumstances = { reserved: [], isReachable: () => false, vocabularies: all };
    return rule?.heading ?? guessHeading(shown, { item: rule?.item }, circumstances);
  } catch {
    return undefined;
  }
}

/** Makes a truncated document well-formed, by cutting it after its last whole element and closing the open ones. */
function closeOpenElements(start: string): string {
  const open: string[] = [];
  let [length, whole] = [0, ''];
  for (const { kind, name, source } of tokensOf(start)) {
    length += source.length;
    if (kind === 'start') open.unshift(name);
    else if (kind === 'end') open.shift();
    if (kind === 'end' || kind === 'empty')
      whole = start.slice(0, length) + open.map((one) => `</${one}>`).join('');
  }
  return whole;
}
