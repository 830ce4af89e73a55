// Changes to a document's bytes that let libxml2 read what browsers do. Every line keeps its number.
import { characterEntities } from 'character-entities';
import { endOfDoctypeHead } from './prolog.js';

/** libxml2 lets expansion reach this many times what it has read. */
const AMPLIFICATION = 5;
/** As libxml2 counts: some twenty defaults on an element. */
const DEFAULTS_PER_TAG = 1000;

/** libxml2 skips a system identifier with a space, an accent or a backslash, and people write those. */
export function withSystemIdAsUrl(bytes: Buffer, id: string): Buffer | undefined {
  const url = id.replaceAll('\\', '/').replace(/[^\w/:.~%-]+|%(?![\da-f]{2})/gi, encodeURIComponent);
  const at = url === id ? -1 : bytes.indexOf(id);
  return at < 0 ? undefined : spliced(bytes, at, url, Buffer.byteLength(id));
}

export function isHtmlEntity(name: string): boolean {
  return Object.hasOwn(characterEntities, name);
}

/** The entities that some XML refers to, but for XML's own. */
export function entitiesUsedIn(bytes: Buffer): string[] {
  const pattern = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)|<\?[^]*?(?:\?>|$)|&([^\s#&;<>"']+);/g;
  const names = new Set(Array.from(bytes.toString().matchAll(pattern), ([, name]) => name ?? 'amp'));
  return [...names].filter((name) => !/^(amp|lt|gt|quot|apos)$/.test(name));
}

export function withHtmlEntities(bytes: Buffer, names: string[]): Buffer | undefined {
  // Escaped twice, since an entity's text is read again where it is used.
  const references = (name: string): string =>
    Array.from(characterEntities[name] ?? '', (character) => `&#38;#${character.codePointAt(0) ?? 0};`).join(
      '',
    );
  const declarations = names.map((name) => `<!ENTITY ${name} "${references(name)}">`).join('');
  const at = endOfDoctypeHead(bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '   '));
  if (at === undefined) return undefined;
  return bytes[at] === '['.charCodeAt(0)
    ? spliced(bytes, at + 1, declarations)
    : spliced(bytes, at, `[${declarations}]`);
}

/**
 * libxml2 counts attribute defaults as entity expansion, and its limit is a multiple of the bytes read so far.
 * Space in the prolog raises that limit by what each tag's defaults may need, up to `mostBytes`.
 */
export function withRoomForDefaults(bytes: Buffer, mostBytes: number): Buffer | undefined {
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '   ');
  const at = endOfDoctypeHead(text);
  const room = Math.min(mostBytes, DEFAULTS_PER_TAG * (text.match(/<[^/!?]/g)?.length ?? 0));
  return at === undefined ? undefined : spliced(bytes, at, ' '.repeat(room / AMPLIFICATION));
}

function spliced(bytes: Buffer, at: number, text: string, replacedBytes = 0): Buffer {
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(text), bytes.subarray(at + replacedBytes)]);
}
