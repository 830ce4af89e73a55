import { createHash, type Hash } from 'node:crypto';
import { appendFileSync, closeSync, lstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../../sources/files/replace.js';

const MANIFEST_NAME = '.trifold-manifest';

const ENTRY = /^[\da-f]{32} [\da-f]{32}$/gm;
const CHUNK_BYTES = 1 << 16;

/**
 * Records which files in an output folder a build wrote. Each line holds a hash of a file's name, and a hash of its
 * name and content. A static host may publish the manifest, so it holds no plain names. A damaged line matches no
 * file, and no line can refer to a file outside the folder.
 */
export class Manifest {
  private readonly file: string;
  private readonly earlier: Set<string>;
  private readonly earlierNames: Set<string>;
  /** The entries of the current build, by file name. */
  private readonly current = new Map<string, string>();
  private readonly spellings = new Map<string, string>();

  constructor(private readonly folder: string) {
    this.file = join(folder, MANIFEST_NAME);
    const isFile = lstatSync(this.file, { throwIfNoEntry: false })?.isFile();
    this.earlier = new Set(isFile ? readFileSync(this.file, 'latin1').match(ENTRY) : []);
    this.earlierNames = new Set(Array.from(this.earlier, (entry) => entry.slice(0, entry.indexOf(' '))));
    // Rewrite the manifest now, so that `add` never appends through a symbolic link.
    this.save(this.earlier);
  }

  /** Records a file at once, so that a later build knows it even if this one is interrupted. */
  add(name: string, bytes?: Uint8Array): void {
    const entry = this.makeEntry(name, bytes);
    this.current.set(name, entry);
    this.spellings.set(foldCase(name), name);
    if (!this.earlier.has(entry)) appendFileSync(this.file, `${entry}\n`);
  }

  /** Whether an earlier build wrote this file, the current build has not, and nobody has edited it since. */
  isLeftOver(name: string): boolean {
    if (this.current.has(name) || !this.earlierNames.has(toHex(startHash(name)))) return false;
    const found = lstatSync(join(this.folder, name), { throwIfNoEntry: false });
    if (!found?.isFile()) return false;
    return !this.isOtherSpelling(name, found.ino) && this.earlier.has(this.makeEntry(name));
  }

  /** Whether an earlier build wrote any file that the current build has not. */
  hasEarlierNames(): boolean {
    const written = new Set(Array.from(this.current.keys(), (name) => toHex(startHash(name))));
    return [...this.earlierNames].some((hash) => !written.has(hash));
  }

  forgetEarlier(): void {
    this.save(this.current.values());
  }

  /** On a case-insensitive file system, a file of the current build may still be listed under its old spelling. */
  private isOtherSpelling(name: string, inode: number): boolean {
    const written = this.spellings.get(foldCase(name));
    if (written === undefined) return false;
    return lstatSync(join(this.folder, written), { throwIfNoEntry: false })?.ino === inode;
  }

  private makeEntry(name: string, bytes?: Uint8Array): string {
    const hash = startHash(name);
    const nameHash = toHex(hash.copy());
    if (bytes) hash.update(bytes);
    else hashFile(join(this.folder, name), hash);
    return `${nameHash} ${toHex(hash)}`;
  }

  private save(entries: Iterable<string>): void {
    const lines = Array.from(entries, (entry) => `${entry}\n`).sort();
    replaceFile(this.file, Buffer.from(lines.join('')));
  }
}

function foldCase(name: string): string {
  return name.normalize().toLowerCase();
}

function startHash(name: string): Hash {
  return createHash('sha256').update(`${name}\0`);
}

function toHex(hash: Hash): string {
  return hash.digest('hex').slice(0, 32);
}

/** Reads in chunks, because a copied file may be larger than memory. */
function hashFile(path: string, hash: Hash): void {
  const [descriptor, chunk] = [openSync(path, 'r'), Buffer.allocUnsafe(CHUNK_BYTES)];
  try {
    for (let length; (length = readSync(descriptor, chunk));) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
}
