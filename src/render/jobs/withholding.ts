// Decides whether a file may be sent untransformed. It inspects the content, so renaming a file does not expose it.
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
import { listHiddenFields, selectHidings, isPresentationFile } from '../../config/hidings.js';
import type { Hiding, Rule } from '../../config/model.js';
import { getAudience, findFallbackRule, findRuleByDoctypeOrRoot } from '../../config/rules.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { gunzipDocument, gunzipFirstBytes } from '../../sources/files/gzip.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';

/** The settings that say which data must not leave the server. It is plain data, so it can be sent to a worker. */
export interface Policy {
  hidings?: Hiding[];
  /** Undefined if files are not checked for private data, as in a plain folder that relied on XSLT in the browser. */
  privacy?: { rules: Rule[]; vocabularies?: Vocabulary[]; show?: string[] };
}

export const BECAUSE_OF_HIDE = 'it has fields that are listed in hide';

/** Enough for a prolog with a long internal DTD. */
export const PROLOG_BYTES = 64 * 1024;
/** How many bytes are inspected of a file that is over the size limit. */
const SAMPLE_BYTES = 4 * MEGABYTE;

/** Reads the XML prolog from bytes that may be gzipped. Returns undefined if they are not XML. */
export function sniffProlog({ bytes, charset }: FileContent): Prolog | undefined {
  const prolog = readProlog({ bytes: gunzipFirstBytes(bytes), charset });
  return prolog === 'incomplete' ? undefined : prolog;
}

/**
 * Returns what to search a document for before it is sent, or undefined if no search is needed. Returns a string with
 * the reason if the document is refused regardless of its content.
 */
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
  const applying = selectHidings(hidings, name, prolog, files);
  const isOnlyDocument = name === WEB_ROOT + (files.layout.onlyDocument ?? '\0');
  if (applying.some(({ rule, names }) => rule ?? names ?? isOnlyDocument)) return BECAUSE_OF_HIDE;
  const rule =
    privacy && !hasFileType(withoutQuery(name), 'html', 'xhtml', 'asset', 'schema')
      ? findPrivacyRule(prolog, privacy)
      : undefined;
  return applying.length || rule ? { hidden: listHiddenFields(applying), rule } : undefined;
}

/**
 * Finds the rule by which to look for private data. Returns undefined for a document that is meant to be sent as XML:
 * it names its own stylesheet, has no rule, or has a rule that keeps the XML public.
 */
function findPrivacyRule(
  prolog: Prolog,
  { rules, show = [] }: NonNullable<Policy['privacy']>,
): ItemRule | undefined {
  const named = findRuleByDoctypeOrRoot(rules, prolog, 'PC');
  if (isPresentationFile(prolog) || (!named && prolog.stylesheetLinks.length)) return undefined;
  const rule = named ?? findFallbackRule(rules, prolog, 'PC');
  if (!rule) return undefined;
  const audience = getAudience(rule);
  const keepsXmlPublic = audience === 'none' || (audience === 'browsers' && rule.stylesheet !== '');
  return keepsXmlPublic ? undefined : { ...rule, show: [...show, ...(rule.show ?? [])] };
}

/** Returns the reason why a document must not be sent as XML, or undefined if it may be. */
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

/** Parses as much as possible, because a malformed, half-written or oversized file can leak private data too. */
function readLeniently(
  name: string,
  download: FileContent | undefined,
  files: SiteFiles,
): { tree: TreeData; isWhole: boolean } {
  let content = download;
  try {
    content ??= files.read(name) ?? { bytes: new Uint8Array() };
    content = { ...content, bytes: gunzipDocument(content.bytes, name, files.limits) };
    const input = { ...content, name, files: files.forDocument(name), code: 'malformed-document' } as const;
    return { tree: parseDocument(download ? { ...input, files: NO_FILES } : input).tree, isWhole: true };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.code === 'busy') throw error;
    const bytes = content?.bytes ?? files.readStart(name, SAMPLE_BYTES) ?? new Uint8Array();
    return { tree: salvageTree({ ...content, bytes: gunzipFirstBytes(bytes) }), isWhole: false };
  }
}
