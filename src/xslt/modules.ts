import { TrifoldError, type Fault } from '../errors.js';
import { resolveName, type FileContent } from '../source/files.js';
import type { SiteFiles } from '../source/site-files.js';
import { withXml } from '../xml/parse.js';
import type { Module } from './compat/adapt.js';
import type { DeclarationReader } from './declarations.js';
import { MODULE_FOLDER, moduleFileName } from './module-names.js';
import { elementsIn, instruction, isXsl, toTree, XSL, xslAttribute, type Element } from './tree.js';
import { missingStylesheet, refuseScripting } from './trust.js';

/** Reads a stylesheet and all that it includes or imports, the principal module first. */
export function readModules(
  principal: string,
  content: FileContent | undefined,
  files: SiteFiles,
  declarations: DeclarationReader,
): Module[] {
  const modules: Module[] = [];

  const add = (name: string, includers: string[], place: Pick<Fault, 'file' | 'line'>): number => {
    if (includers.includes(name))
      throw new TrifoldError({
        code: 'bad-stylesheet',
        cause: `The stylesheet ${name} includes itself`,
        ...place,
      });
    const known = modules.findIndex((module) => module.name === name);
    if (known >= 0) return known;
    const source = (modules.length ? undefined : content) ?? files.read(name);
    if (!source) throw missingStylesheet(name, files, place);

    const written = withXml({ ...source, name, files, code: 'bad-stylesheet' }, toTree);
    refuseScripting(name, written, files);
    const base = new URL(written.attributes['xml:base'] ?? '', files.urlOf(name)).href;
    const root = inLongForm(written, name);
    // With its base URL written out, a module compiles from any folder.
    root.attributes['xml:base'] = base;
    const position = modules.push({ name, base, root }) - 1;

    for (const element of elementsIn(root)) {
      declarations.add(element, name);
      const { href } = element.attributes;
      if (!isXsl(element, 'import', 'include') || href === undefined) continue;
      const named = resolveName(files, href, base) ?? href;
      const target = add(files.runnable(named) ?? named, [...includers, name], {
        file: name,
        line: element.line,
      });
      element.attributes.href = MODULE_FOLDER + moduleFileName(target);
    }
    return position;
  };
  add(principal, [], { file: principal });
  return modules;
}

/** In a simplified stylesheet an xml:base would be copied to the result. */
function inLongForm(root: Element, file: string): Element {
  if (root.uri === XSL) return root;
  const version = root.attributes[xslAttribute(root, 'version') ?? ''];
  if (version === undefined) {
    const cause = `<${root.name}> is not the root of an XSLT stylesheet`;
    throw new TrifoldError({ code: 'bad-stylesheet', file, line: root.line, cause });
  }
  root.attributes[xslAttribute(root, 'version') ?? ''] = undefined;
  return instruction('stylesheet', { version }, [instruction('template', { match: '/' }, [root])]);
}
