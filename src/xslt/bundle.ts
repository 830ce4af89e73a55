import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Extension } from '../config/model.js';
import { ASSETS } from '../package.js';
import type { SiteFiles } from '../source/site-files.js';
import { adapt, type Adapted, type Dialect } from './compat/adapt.js';
import type { OwnFunctions } from './compat/functions.js';
import { librariesUsedBy } from './compat/values.js';
import { DeclarationReader, type Declarations } from './declarations.js';
import { embeddedStylesheet, type Embedded } from './embedded.js';
import { MODULE_FOLDER, moduleFileName } from './module-names.js';
import { readModules } from './modules.js';
import { instruction, isXsl, writeTree } from './tree.js';

/** What the server must know about a stylesheet to run it. */
export interface Traits extends Declarations {
  functions: OwnFunctions;
  /** The failures that a second attempt, as a forgiving 1.0 processor, might not have. */
  forgives: 'nothing' | 'recoverable errors' | 'any error';
  callsScripts: boolean;
  readsText: boolean;
  readsClock: boolean;
  scriptUrls: boolean;
}

/** A stylesheet and all that it needs, ready to compile. */
export interface Bundle {
  /** The principal module first. */
  modules: { name: string; text: string }[];
  /** Of all that decides what it does. */
  hash: string;
  traits: Traits;
}

export interface StylesheetSource extends Omit<Dialect, 'scripted'> {
  name: string;
  extensions: Extension[];
  /** Given if `name` is a document that holds the stylesheet. */
  embedded?: Embedded;
}

export function bundleStylesheet(source: StylesheetSource, files: SiteFiles): Bundle {
  const { name, embedded } = source;
  const declarations = new DeclarationReader();
  const written = readModules(name, embedded && embeddedStylesheet(name, embedded), files, declarations);
  const scripted = [...source.extensions, ...declarations.found.scripts].map(({ namespace }) => namespace);
  declarations.settleOutput();
  // No later processor accepts HTML of version 1.0.
  const { method, version } = declarations.found.output;
  const legacy = source.legacy === true || (method === 'html' && version === '1.0');
  const adapted = adapt(written, { ...source, scripted, legacy });
  const { roots, bridges, functions, isXslt1 } = adapted;

  const code = [...roots, ...bridges].map(writeTree).join('');
  // Only SaxonJS's own format-number needs these, and it is stricter about them than 1.0.
  if (isXslt1 && !/format-number|evaluate\s/.test(code))
    for (const root of roots)
      root.children = root.children.filter((child) => !isXsl(child, 'decimal-format'));

  const extras = librariesFor(code);
  if (bridges.length)
    extras.push({ name, text: writeTree(instruction('stylesheet', { version: '3.0' }, bridges)) });
  // Imported first, so that all of the user's own declarations take precedence.
  const imports = extras.map((_, n) =>
    instruction('import', { href: MODULE_FOLDER + moduleFileName(roots.length + n) }),
  );
  roots[0]?.children.unshift(...imports);

  const modules = [
    ...roots.map((root, n) => ({ name: written[n]?.name ?? name, text: writeTree(root) })),
    ...extras,
  ];
  return {
    modules,
    hash: createHash('sha256')
      .update(JSON.stringify([modules.map(({ text }) => text), declarations.found]))
      .digest('hex'),
    traits: {
      ...declarations.found,
      functions,
      forgives: source.secondAttempt ? 'nothing' : forgivenIn(adapted),
      callsScripts: /'(call(Function|Element)|\w+Available)'|lib:dynamic/.test(code),
      readsText: /unparsed-text|json-doc/.test(code),
      readsClock: /current-(date|time|dateTime)\s*[(#]|random-number-generator/.test(code),
      scriptUrls: /(java|vb)script:/i.test(code),
    },
  };
}

function forgivenIn({ mayBeXslt1, isXslt1 }: Adapted): Traits['forgives'] {
  if (mayBeXslt1) return 'any error';
  return isXslt1 ? 'recoverable errors' : 'nothing';
}

/** The modules of assets/lib/ that some code calls on, and those that they do. */
function librariesFor(code: string): Bundle['modules'] {
  const names = new Set(librariesUsedBy(code));
  const libraries: Bundle['modules'] = [];
  for (const name of names) {
    const text = readFileSync(join(ASSETS, 'lib', `${name}.xsl`), 'utf8');
    libraries.push({ name: `built-in/lib/${name}.xsl`, text });
    for (const needed of librariesUsedBy(text)) names.add(needed);
  }
  return libraries;
}
