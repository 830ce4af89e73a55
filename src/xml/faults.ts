import type { ErrorDetail } from 'libxml2-wasm';
import { publicError, TrifoldError } from '../errors.js';
import type { XmlInput } from './parse.js';

/** libxml2 goes no deeper, whatever our own limit is. */
const DEEPEST = 2048;

/** libxml2's first error in our words. `missing` are the files that it could not have. */
export function parseError(
  { name, code, files }: XmlInput,
  details: ErrorDetail[],
  missing: string[],
): TrifoldError {
  const detail = details.find(({ level }) => level > 1);
  const place = { file: files.nameOf(detail?.file ?? '') ?? name, line: detail?.line };
  let cause = detail?.message.trim() ?? 'The file is not XML';
  if (cause.includes('amplification')) {
    return publicError('limit-exceeded', 'Entities expand beyond the entity expansion limit.', place);
  }
  if (cause.startsWith('Excessive depth')) return tooDeep(Math.min(files.limits.maxDepth, DEEPEST), place);
  if (/^Entity .* not defined/.test(cause) && missing.length) {
    cause += `; ${missing.join(', ')} may declare it, but is missing, remote or outside the site`;
  }
  return new TrifoldError({ code, cause: [cause, remedyFor(cause)].filter(Boolean).join('; '), ...place });
}

export function tooDeep(limit: number, place: { file: string; line?: number }): TrifoldError {
  return publicError(
    'limit-exceeded',
    `Elements go beyond the nesting limit of ${limit} (max-depth).`,
    place,
  );
}

/** What to do about the mistakes that people make when they type XML, by libxml2's message. */
function remedyFor(message: string): string | undefined {
  if (/^(xmlParseEntityRef: no name|EntityRef: expecting ';')/.test(message))
    return 'an "&" that stands for itself must be written &amp;';
  const entity = /^Entity '(.*?)' not defined/.exec(message)?.[1];
  if (entity === undefined) return undefined;
  return `XML does not know &${entity}; as HTML does: type the character itself, write its number (é is &#233;), or declare the entity in the DTD`;
}
