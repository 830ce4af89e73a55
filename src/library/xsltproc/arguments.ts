// Parses xsltproc's command line. Its long options take one dash or two, which the usual parsers do not support.
import type { NestingLimits } from '../../engine/xslt/runtime/nesting.js';

/** xsltproc's exit statuses. */
export const STATUS = {
  noArguments: 1,
  unknownOption: 3,
  unreadableStylesheet: 4,
  badStylesheet: 5,
  badDocument: 6,
  failed: 9,
  stopped: 10,
  unwritable: 11,
};

export class Exit extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Arguments {
  files: string[];
  output?: string;
  encoding?: string;
  /** The only folder in which files may be written. */
  subtree?: string;
  nesting?: NestingLimits;
  /** The content of the file "-". It can be read only once, so it is kept here for worker threads too. */
  standardInput?: Uint8Array;
  /** `isXPath` is true for --param and false for --stringparam. */
  parameters: { name: string; value: string; isXPath: boolean }[];
  paths: string[];
  switches: Set<string>;
}

export const USAGE = `Usage: trifold-xslt [options] stylesheet file [file ...]
  -o, --output FILE         write to a file; a name that ends in / is a folder for secondary results
  --param NAME XPATH        a parameter, as an expression
  --stringparam NAME VALUE  a parameter, as a string
  --xinclude                expand xi:include in the documents
  --html                    read the documents as HTML
  --encoding NAME           read the documents in this encoding, unless they have a byte-order mark
  --novalid                 do not load a document's DTD
  --nodtdattr               do not add the DTD's default attributes
  --nonet                   has no effect, since the network is never used
  --noout                   do not write the result
  --nowrite                 refuse to write files
  --nomkdir                 refuse to create folders
  --writesubtree FOLDER     refuse to write files outside this folder
  --path 'FOLDERS'          where else to look for files
  --catalogs                also use the SGML catalogs in SGML_CATALOG_FILES
  --maxdepth N              allow templates to nest N deep, and no deeper
  --maxvars N               fail if the calling templates hold more than N variables
  -V, --version
A file of - is standard input. XML catalogs are those in XML_CATALOG_FILES, or else /etc/xml/catalog.`;

const SWITCH = /^(xinclude|html|novalid|nodtdattr|nonet|noout|nowrite|nomkdir|catalogs|version|help)$/;
const SHORT = new Map([
  ['o', 'output'],
  ['V', 'version'],
  ['h', 'help'],
]);

/** Reads --maxdepth or --maxvars into `found`. As in xsltproc, 0 leaves the default in place. */
function readLimit(found: Arguments, limit: keyof NestingLimits, flag: string, value: string): void {
  if (!/^\d+$/.test(value)) throw new Exit(STATUS.unknownOption, `${flag} needs a number, not ${value}`);
  if (Number(value)) found.nesting = { ...found.nesting, [limit]: Number(value) };
}

export function splitPaths(list: string): string[] {
  return list.match(process.platform === 'win32' ? /[^\s;]+/g : /[^\s:]+/g) ?? [];
}

export function readArguments(words: string[]): Arguments {
  const found: Arguments = { files: [], parameters: [], paths: [], switches: new Set() };
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    const flag = word;
    const value = (): string => {
      const next = rest.shift();
      if (next === undefined) throw new Exit(STATUS.unknownOption, `${flag} needs a value`);
      return next;
    };
    const written = /^--?(.+)/s.exec(word)?.[1];
    const name = SHORT.get(written ?? '') ?? written;
    if (name === undefined) found.files.push(word);
    else if (name === 'output') found.output = value();
    else if (name === 'encoding') found.encoding = value();
    else if (name === 'writesubtree') found.subtree = value();
    else if (name === 'maxdepth') readLimit(found, 'maxDepth', flag, value());
    else if (name === 'maxvars') readLimit(found, 'maxVariables', flag, value());
    else if (name === 'path') found.paths.push(...splitPaths(value()));
    else if (name === 'param' || name === 'stringparam')
      found.parameters.push({ name: value(), value: value(), isXPath: name === 'param' });
    else if (SWITCH.test(name)) found.switches.add(name);
    else throw new Exit(STATUS.unknownOption, `Unknown option ${word}\n${USAGE}`);
  }
  return found;
}
