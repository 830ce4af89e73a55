import { createHash } from 'node:crypto';
import type { Extension } from '../../config/model.js';
import { share } from '../../engine/xml/shared-memory.js';
import type { Settings } from '../../engine/xslt/declarations.js';
import { instruction, isXsl, nameIn, selfAndDescendants } from '../../engine/xslt/elements.js';
import { linksIn, type Declaration, type Module } from '../../engine/xslt/modules.js';
import type { Findings } from '../../engine/xslt/survey/findings.js';
import { cacheFunctions } from './cached-functions.js';
import type { SaxonInput } from './compile.js';
import { correctModules } from './corrections.js';
import { settleDeclarations } from './declarations.js';
import { isYes } from './expressions.js';
import { supplyFunctions } from './functions.js';
import { findMissingExtensions } from './missing-extensions.js';
import { MODULE_FOLDER, moduleFileName } from './module-names.js';
import type { SaxonStylesheet, Traits } from './traits.js';
import { writeModule } from './write-module.js';

interface Preparation {
  modules: Module[];
  declarations: Declaration[];
  settings: Settings;
  findings: Findings;
  extensions: Extension[];
  /** An XPath expression for each static parameter that is given, by its Q{uri}local. */
  staticParameters?: Record<string, string>;
}

/** Rewrites a stylesheet's modules for SaxonJS's compiler. This modifies their elements. */
export function prepare(
  job: Preparation,
): Pick<SaxonStylesheet, 'hash' | 'packed' | 'callsScripts'> & { saxon: SaxonInput } {
  const { modules: written, settings, findings } = job;
  for (const module of written) {
    // With its base URL written out, a module compiles from any folder.
    module.root.attributes['xml:base'] = module.base;
    for (const [n, { attributes }] of linksIn(module).entries())
      attributes.href = MODULE_FOLDER + moduleFileName(module.links[n] ?? 0);
  }
  settleDeclarations(job.declarations, settings);
  const roots = written.map(({ root }) => root);
  setStaticParameters(job.declarations, job.staticParameters);
  correctModules(roots);
  cacheFunctions(roots);
  const { module: supplied, callsScripts } = supplyFunctions(
    roots.flatMap((root) => selfAndDescendants(root)),
    job.extensions.map(({ namespace }) => namespace),
  );

  const code = roots.map(writeModule).join('');
  // SaxonJS would leak a module's xpath-default-namespace into the modules that it imports.
  if (code.includes('xpath-default-namespace'))
    for (const root of roots) root.attributes['xpath-default-namespace'] ??= '';

  // Our functions are imported first, so that the user's own declarations take precedence.
  if (supplied)
    roots[0]?.children.unshift(instruction('import', { href: MODULE_FOLDER + moduleFileName(roots.length) }));
  const modules = written.map(({ name, root }) => ({ name, text: writeModule(root) }));
  if (supplied) modules.push({ name: modules[0]?.name ?? '', text: supplied });

  const missingExtensions = findMissingExtensions(written, findings);
  const traits: Traits = {
    ...settings,
    missingExtensions,
    names: modules.map(({ name }) => name),
    readsClock: /current-(date|time|dateTime)\s*[(#]|random-number-generator/.test(code),
    stripsSpace: job.declarations.some(({ element }) => isXsl(element, 'strip-space')),
    scriptUrls: /(java|vb)script:/i.test(code),
    needsSerializer: /disable-output-escaping|use-character-maps|normalization-form|item-separator/.test(
      code,
    ),
  };
  return {
    hash: createHash('sha256')
      .update(JSON.stringify([modules.map(({ text }) => text), settings]))
      .digest('hex'),
    packed: share(Buffer.from(JSON.stringify(traits))),
    callsScripts,
    saxon: { modules, doubts: findings.doubts, missingExtensions },
  };
}

function setStaticParameters(declarations: Declaration[], given: Record<string, string> = {}): void {
  for (const { element } of declarations) {
    const select = isXsl(element, 'param') && isYes(element.attributes.static) && given[nameIn(element)];
    if (select) Object.assign(element.attributes, { select, required: undefined });
  }
}
