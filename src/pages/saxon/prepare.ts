import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Extension } from '../../site/config/model.js';
import { ASSETS } from '../../site/package.js';
import { share } from '../../engine/xml/shared-memory.js';
import type { Settings } from '../../engine/xslt/declarations.js';
import { instruction, isXsl } from '../../engine/xslt/elements.js';
import { linksIn, type Declaration, type Module } from '../../engine/xslt/modules.js';
import type { Findings } from '../../engine/xslt/survey/findings.js';
import type { SaxonInput } from './compile.js';
import { settleDeclarations } from './declarations.js';
import { MODULE_FOLDER, moduleFileName } from './module-names.js';
import { adapt } from './rewrite/adapt.js';
import { librariesUsedBy } from './rewrite/values.js';
import type { SaxonStylesheet, Traits } from './traits.js';
import { writeModule } from './write-module.js';

export interface Preparation {
  modules: Module[];
  declarations: Declaration[];
  settings: Settings;
  findings: Findings;
  extensions: Extension[];
  /** The stylesheet was written for a 1.0 processor, whatever version it gives. */
  isMeantAs1: boolean;
  lenient?: boolean;
}

/** The modules as SaxonJS's compiler needs them. It changes their elements. */
export function prepare(
  job: Preparation,
): Pick<SaxonStylesheet, 'hash' | 'packed' | 'callsScripts'> & { saxon: SaxonInput } {
  const { modules: written, settings, findings, lenient = false } = job;
  for (const module of written) {
    // With its base URL written out, a module compiles from any folder.
    module.root.attributes['xml:base'] = module.base;
    for (const [n, { attributes }] of linksIn(module).entries())
      attributes.href = MODULE_FOLDER + moduleFileName(module.links[n] ?? 0);
  }
  settleDeclarations(job.declarations, settings);
  const scripted = [...job.extensions, ...settings.scripts].map(({ namespace }) => namespace);
  const { roots, bridges, functions, hasXslt1 } = adapt(written, {
    scripted,
    recover: lenient,
    later: findings.later,
    isMeantAs1: job.isMeantAs1 || lenient,
  });

  const code = [...roots, ...bridges].map(writeModule).join('');
  // Only SaxonJS's own format-number needs these, and it is stricter about them than 1.0.
  if (hasXslt1 && !/format-number|evaluate\s/.test(code))
    for (const root of roots)
      root.children = root.children.filter((child) => !isXsl(child, 'decimal-format'));
  // SaxonJS would let an importing module's default namespace into those that it imports.
  if (code.includes('xpath-default-namespace'))
    for (const root of roots) root.attributes['xpath-default-namespace'] ??= '';

  const extras = librariesFor(code);
  const principal = written[0]?.name ?? '';
  if (bridges.length)
    extras.push({
      name: principal,
      text: writeModule(instruction('stylesheet', { version: '3.0' }, bridges)),
    });
  // Imported first, so that all of the user's own declarations take precedence.
  roots[0]?.children.unshift(
    ...extras.map((_, n) =>
      instruction('import', { href: MODULE_FOLDER + moduleFileName(roots.length + n) }),
    ),
  );
  const modules = [
    ...roots.map((root, n) => ({ name: written[n]?.name ?? principal, text: writeModule(root) })),
    ...extras,
  ];

  const traits: Traits = {
    ...settings,
    functions,
    names: modules.map(({ name }) => name),
    readsText: /unparsed-text|json-doc/.test(code),
    readsClock: /current-(date|time|dateTime)\s*[(#]|random-number-generator/.test(code),
    scriptUrls: /(java|vb)script:/i.test(code),
    needsSerializer: /disable-output-escaping|use-character-maps|normalization-form|item-separator/.test(
      code,
    ),
  };
  const mayBeXslt1 = !findings.later.size || (findings.claimsLater && !job.isMeantAs1 && hasXslt1);
  return {
    hash: createHash('sha256')
      .update(JSON.stringify([modules.map(({ text }) => text), settings]))
      .digest('hex'),
    packed: share(Buffer.from(JSON.stringify(traits))),
    callsScripts: /'(call(Function|Element)|\w+Available)'|lib:dynamic/.test(code),
    saxon: {
      modules,
      hasXslt1,
      doubts: findings.doubts,
      forgiven: lenient
        ? 'nothing'
        : mayBeXslt1
          ? 'stricter rules'
          : hasXslt1
            ? 'misplaced nodes'
            : 'nothing',
    },
  };
}

/** The modules of assets/lib/ that some code calls on, and those that they do. */
function librariesFor(code: string): SaxonInput['modules'] {
  const names = new Set(librariesUsedBy(code));
  const libraries: SaxonInput['modules'] = [];
  for (const name of names) {
    const text = readFileSync(join(ASSETS, 'lib', `${name}.xsl`), 'utf8');
    libraries.push({ name: `built-in/lib/${name}.xsl`, text });
    for (const needed of librariesUsedBy(text)) names.add(needed);
  }
  return libraries;
}
