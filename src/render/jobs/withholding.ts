// Decides whether a file's own bytes may leave the server. It goes by what the bytes hold, whatever the file is called.
import { hasFileType, withoutQuery } from '../../sources/files/file-types.js';
import { findHiddenFields } from '../../catalog/hiding.js';
import type { ItemRule } from '../../catalog/index/item-index.js';
import { findPrivateContent } from '../../catalog/privacy/private-content.js';
import { salvageTree } from '../../catalog/salvage.js';
import type { Vocabulary } from '../../catalog/vocabulary.js';
import { TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { parseDocument, readProlog, type Prolog } from '../../engine/xml/document.js';
import { NO_FILES, type FileContent } from '../../engine/xml/input.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { fieldsOf, hidingsFor, isPresentationFile } from '../../config/hidings.js';
import type { Hiding, Rule } from '../../config/model.js';
import { audienceOf, fallbackRule, namingRule } from '../../config/rules.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { unpacked, unpackedStart } from '../../sources/files/gzip.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';

/** What a site keeps on the server, as plain data for any worker. */
export interface Policy {
  hidings?: Hiding[];
  /** Undefined if files are sent with no check for private data, as in a moved site. */
  privacy?: { rules: Rule[]; vocabularies?: Vocabulary[]; show?: string[] };
}

export const BECAUSE_OF_HIDE = 'it has fields that are listed in hide';

/** Enough for a prolog with a long internal DTD. */
export const PROLOG_BYTES = 64 * 1024;
/** How much is examined of a file that is over the size limit. */
const SAMPLE_BYTES = 4 * MEGABYTE;

/** Undefined if the bytes are not XML. They may be gzipped. */
export function sniffProlog({ bytes, charset }: FileContent): Prolog | undefined {
  const prolog = readProlog({ bytes: unpackedStart(bytes), charset });
  return prolog === 'incomplete' ? undefined : prolog;
}

/** What a document must be searched for before it is sent. A string says why it is withheld whatever it holds. */
export function planInspection(
  name: string,
  prolog: Prolog | undefined,
  { hidings = [], privacy }: Policy,
  files: SiteFiles,
): string | { hidden: string[]; rule?: ItemRule } | undefined {
  if (!prolog)
    return hidings.length && hasFileType(name, 'catalog')
      ? `${BECAUSE_OF_HIDE}, and it cannot be read`
      : undefined;
  const applying = hidingsFor(hidings, name, prolog, files);
  const isOnlyDocument = name === WEB_ROOT + (files.layout.onlyDocument ?? '\0');
  if (applying.some(({ rule, names }) => rule ?? names ?? isOnlyDocument)) return BECAUSE_OF_HIDE;
  const rule =
    privacy && !hasFileType(withoutQuery(name), 'html', 'xhtml', 'asset', 'schema')
      ? privacyRuleFor(prolog, privacy)
      : undefined;
  return applying.length || rule ? { hidden: fieldsOf(applying), rule } : undefined;
}

/** Undefined for a document that was written to be sent as XML: one that names its own stylesheet, has no rule, or whose rule says so. */
function privacyRuleFor(
  prolog: Prolog,
  { rules, show = [] }: NonNullable<Policy['privacy']>,
): ItemRule | undefined {
  const named = namingRule(rules, prolog, 'PC');
  if (isPresentationFile(prolog) || (!named && prolog.stylesheetLinks.length)) return undefined;
  const rule = named ?? fallbackRule(rules, prolog, 'PC');
  if (!rule) return undefined;
  const audience = audienceOf(rule);
  const keepsXmlPublic = audience === 'none' || (audience === 'browsers' && rule.stylesheet !== '');
  return keepsXmlPublic ? undefined : { ...rule, show: [...show, ...(rule.show ?? [])] };
}

/** Why a document's bytes must stay on the server. Undefined if they may be sent. */
export function whyWithheld(
  { name, download, policy }: { name: string; download?: FileContent; policy: Policy },
  files: SiteFiles,
): string | undefined {
  const start = download ?? { bytes: files.readStart(name, PROLOG_BYTES) ?? new Uint8Array() };
  const inspection = planInspection(name, sniffProlog(start), policy, files);
  if (typeof inspection !== 'object') return inspection;
  const { hidden, rule } = inspection;
  const { tree, isWhole } = readLeniently(name, download, files);
  if (hidden.length && !isWhole) return `${BECAUSE_OF_HIDE}, and it cannot be read`;
  if (findHiddenFields(tree, hidden).nodes.length) return BECAUSE_OF_HIDE;
  if (!rule) return undefined;
  const vocabularies = [...(policy.privacy?.vocabularies ?? []), ...builtInVocabularies()];
  const { leftOut, changesAt } = findPrivateContent(tree, rule, vocabularies);
  files.dependencies.expiresAt = Math.min(files.dependencies.expiresAt, changesAt);
  return leftOut.length ? `it holds private data (${leftOut.map((one) => one.name).join(', ')})` : undefined;
}

/** A file that is malformed, half written or too large gives its secrets away just as well. */
function readLeniently(
  name: string,
  download: FileContent | undefined,
  files: SiteFiles,
): { tree: TreeData; isWhole: boolean } {
  let content = download;
  try {
    content ??= files.read(name) ?? { bytes: new Uint8Array() };
    content = { ...content, bytes: unpacked(content.bytes, name, files.limits) };
    const input = { ...content, name, files: files.forDocument(name), code: 'malformed-document' } as const;
    return { tree: parseDocument(download ? { ...input, files: NO_FILES } : input).tree, isWhole: true };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.code === 'busy') throw error;
    const bytes = content?.bytes ?? files.readStart(name, SAMPLE_BYTES) ?? new Uint8Array();
    return { tree: salvageTree({ ...content, bytes: unpackedStart(bytes) }), isWhole: false };
  }
}
