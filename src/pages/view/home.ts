// The built-in home page's list. A catalog's heading is near its start, so no more than that is read.
import { guessHeading } from '../../catalog/guess/catalog.js';
import { hideFields } from '../../catalog/hiding.js';
import { mendSlips } from '../../catalog/slips.js';
import { parseDocument } from '../../engine/xml/document.js';
import { roughTextOf } from '../../engine/xml/encoding.js';
import { NO_FILES } from '../../engine/xml/input.js';
import { tokensOf } from '../../engine/xml/markup.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { fieldsOf, hidingsFor } from '../../site/config/hidings.js';
import type { VersionedConfig } from '../../site/config/model.js';
import { fallbackRule, namingRule } from '../../site/config/rules.js';
import { builtInVocabularies } from '../../site/config/vocabularies.js';
import { catalogPaths, isFeedName, listDocument } from '../../site/files/catalog-list.js';
import { asForm } from '../../site/files/language-forms.js';
import { isDocument, type SiteFiles } from '../../site/files/site-files.js';
import { WEB_ROOT } from '../../site/files/site-url.js';
import { headingFrom } from './parameters.js';

export type HomeJob = { name: string } & Pick<
  VersionedConfig,
  'rules' | 'hidings' | 'languages' | 'vocabularies'
>;

const START_BYTES = 16_384;
/** The catalogs after these go by their files' names. */
const MOST_READ = 200;

export function homeList(job: HomeJob, files: SiteFiles): TreeData {
  const firstForms = new Map<string, string>();
  for (const path of catalogPaths(files, (name) => isDocument(name) || isFeedName(name))) {
    const form = asForm(path, job.languages);
    const listed = form?.document ?? path;
    if (!firstForms.has(listed) || !form || asForm(path, job.languages.slice(0, 1)))
      firstForms.set(listed, path);
  }
  const entries = Array.from(firstForms, ([path, file], n) => {
    const own = n < MOST_READ ? headingIn(WEB_ROOT + file, job, files) : undefined;
    return { path, heading: own ?? headingFrom(WEB_ROOT + path) };
  });
  return parseDocument(
    { name: job.name, ...listDocument(entries), files: NO_FILES, code: 'malformed-document' },
    { isShared: true },
  ).tree;
}

/** Nothing, if it has none or cannot be read. Its own page will say why. */
function headingIn(
  name: string,
  { rules, hidings = [], vocabularies = [] }: HomeJob,
  files: SiteFiles,
): string | undefined {
  try {
    const start = roughTextOf({ bytes: files.readStart(name, START_BYTES) ?? new Uint8Array() }) ?? '';
    const bytes = Buffer.from(mendSlips(closed(start)).xml);
    const { tree, prolog } = parseDocument({
      name,
      bytes,
      charset: 'utf-8',
      files: NO_FILES,
      code: 'malformed-document',
    });
    const rule = namingRule(rules, prolog, 'PC') ?? fallbackRule(rules, prolog, 'PC');
    const shown = hideFields(tree, fieldsOf(hidingsFor(hidings, name, prolog))).tree ?? tree;
    const circumstances = {
      reserved: [],
      isReachable: () => false,
      vocabularies: [...vocabularies, ...builtInVocabularies()],
    };
    return rule?.heading ?? guessHeading(shown, { item: rule?.item }, circumstances);
  } catch {
    return undefined;
  }
}

/** The start of a document, up to its last whole element, with the open ones closed. */
function closed(start: string): string {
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
