import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import send from '@fastify/send';

const PAGE_EXTENSION = /^\.(xml|x?html?|wml)$/i;
const PLAIN_VALUE = /^[a-z\d-]{1,40}$/;

/** Gives each output file a name that differs from every source and every other output, ignoring case. */
export class Names {
  private readonly taken: Set<string>;

  constructor(sources: string[]) {
    this.taken = new Set(sources.map((name) => name.toLowerCase()));
  }

  /** a/b.xml?start=21 becomes a/b.start-21.html, or a/b.xml.start-21.html if that is taken. */
  claim(path: string, query: string, mediaType: string, isRouted = false): string {
    const wanted = usualName(path, query, mediaType, isRouted);
    let name = wanted;
    for (let n = 1; this.taken.has(name.toLowerCase()); n += 1)
      name = `${path.replace(/(^|\/)$/, '$1index.list')}${n > 1 ? `.${n}` : ''}${buildSuffix(query, mediaType)}`;
    this.taken.add(name.toLowerCase());
    return name;
  }

  /** Reserves exactly this name. Returns false if it is already taken. */
  claimExactly(name: string): boolean {
    return this.taken.size < this.taken.add(name.toLowerCase()).size;
  }
}

/** A dot in a route's path, as in release/2.0, starts an extension only if that is a page's or the result's own. */
export function usualName(path: string, query: string, mediaType: string, isRouted = false): string {
  const [extension, suffix] = [posix.extname(path), buildSuffix(query, mediaType)];
  const isReplaced = !isRouted || PAGE_EXTENSION.test(extension) || suffix.endsWith(extension);
  const stem = /(^|\/)$/.test(path)
    ? `${path}index`
    : path.slice(0, path.length - (isReplaced ? extension.length : 0)) || 'index';
  return stem + suffix;
}

function buildSuffix(query: string, mediaType: string): string {
  const words = Array.from(
    new URLSearchParams(query),
    ([name, value]) => `${toSafeWord(name)}-${toSafeWord(value)}`,
  );
  const extension = mediaType === 'image/jpeg' ? 'jpg' : (send.mime.getExtension(mediaType) ?? 'txt');
  return ['', ...words, extension].join('.');
}

/** A query can hold any text, so anything but a short, plain word is reduced to safe characters and a hash. */
function toSafeWord(text: string): string {
  if (PLAIN_VALUE.test(text)) return text;
  const words = text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const readable = words.join('-').slice(0, 30);
  return `${readable}_${createHash('sha256').update(text).digest('hex').slice(0, 8)}`;
}
