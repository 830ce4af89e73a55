import { publicError, TrifoldError } from '../errors.js';
import type { XmlInput } from './input.js';
import type { Problem } from './libxml2/binding.js';

export type Finding = Pick<Problem, 'message' | 'line'> & { file?: string };

/** libxml2 goes no deeper, whatever our own limit is. */
const DEEPEST = 2048;
const FATAL = 3;
const UNDECLARED_ENTITY = 27;
/** A misused xmlns, a name with two colons, and one attribute under two prefixes. Browsers refuse these too. */
const BAD_NAMESPACES = [200, 202, 203, 204];

/** libxml2 also calls it an error if a document is only invalid, or a namespace's name is no URI. */
export function isFatal({ level, code }: Problem): boolean {
  return level === FATAL || (level > 1 && BAD_NAMESPACES.includes(code));
}

export function isUndeclaredEntity({ code }: Problem): boolean {
  return code === UNDECLARED_ENTITY;
}

export function isAmplification({ message }: Finding): boolean {
  return message.includes('amplification');
}

/** One of libxml2's errors in our words. `missing` are the files that it could not have. */
export function parseError(
  { name, code, files }: XmlInput,
  finding: Finding | undefined,
  missing: string[],
): TrifoldError {
  const place = { file: files.nameOf(finding?.file ?? '') ?? name, line: finding?.line };
  let cause = finding?.message.trim() ?? 'The file is not XML';
  if (finding && isAmplification(finding)) {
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
  return `nothing declares &${entity}; here: type the character itself, write its number (é is &#233;), or declare the entity in the DTD`;
}
