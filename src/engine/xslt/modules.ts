import { badStylesheet, type Fault } from '../errors.js';
import { parseDocument } from '../xml/document.js';
import { withBase, type FileContent, type Files } from '../xml/input.js';
import { Tree, type TreeData } from '../xml/tree.js';
import { elementAt, elementsIn, instruction, isXsl, XSL, xslAttribute, type Element } from './elements.js';
import { embeddedIn } from './embedded.js';

/** One file of a stylesheet, as plain data. */
export interface ModuleData {
  name: string;
  /** The URL of the file. */
  url: string;
  tree: TreeData;
  /** For each xsl:import and xsl:include in turn, the position of the module that it names. */
  links: number[];
}

export interface Module extends ModuleData {
  base: string;
  root: Element;
}

/** A top-level element, with the import precedence that it has. */
export interface Declaration {
  element: Element;
  module: Module;
  precedence: number;
  /** The lowest precedence among the modules that its own imports. */
  lowestImported: number;
}

type Place = Pick<Fault, 'file' | 'line'>;

/** A host's say in which modules a stylesheet gets. */
export interface ModuleHost {
  files: Files;
  /** The principal module's file, if `files` cannot give it. */
  content?: FileContent;
  /** Given if that file is a document that holds the stylesheet. */
  embeddedId?: string;
  /** The name of the module that an href means. */
  locate(href: string, base: string): string;
  /** Creates the error for a missing module. `href` is its name as written in the xsl:include or xsl:import. */
  missing(name: string, place: Place, href?: string): Error;
  /** For a host that reads one stylesheet several times: the modules that have been parsed, by name. */
  parsed?: Map<string, Module>;
  /** Throws if a module may not run. */
  admit?(module: Module): void;
}

/** A module counts each time that it is named, and a few that each name the next twice would never end. */
const MOST_USES = 2000;

/** Reads a stylesheet and all that it includes or imports, the principal module first. */
export function readModules(principal: string, host: ModuleHost): Module[] {
  const { files } = host;
  const modules: Module[] = [];

  const read = (name: string, place: Place, written?: string): Module => {
    const { content: given, embeddedId } = modules.length ? ({} as Partial<ModuleHost>) : host;
    const content = given ?? files.read(name);
    if (!content) throw host.missing(name, place, written);
    const { tree } = parseDocument({ ...content, name, files, code: 'bad-stylesheet' }, { withPlaces: true });
    return toModule({
      name,
      url: files.urlOf(content.movedTo ?? name),
      tree: embeddedId === undefined ? tree : embeddedIn(new Tree(tree), embeddedId, name),
      links: [],
    });
  };

  const add = (name: string, includers: string[], place: Place, written?: string): number => {
    if (includers.includes(name)) throw badStylesheet(`The stylesheet ${name} includes itself`, place);
    const known = modules.findIndex((module) => module.name === name);
    if (known >= 0) return known;
    const module = { ...(host.parsed?.get(name) ?? read(name, place, written)), links: [] as number[] };
    host.parsed?.set(name, module);
    host.admit?.(module);
    const position = modules.push(module) - 1;

    for (const { attributes, line } of linksIn(module)) {
      const { href = '' } = attributes;
      const named = host.locate(href.trim(), withBase(module.base, attributes['xml:base']));
      module.links.push(add(named, [...includers, name], { file: name, line }, href.trim()));
    }
    return position;
  };
  add(principal, [], { file: principal });
  return modules;
}

export function toModule(data: ModuleData): Module {
  const tree = new Tree(data.tree);
  const written = elementAt(tree, tree.root());
  const base = withBase(data.url, written.attributes['xml:base']);
  return { ...data, base, root: inLongForm(written, data.name) };
}

export function linksIn({ root }: Module): Element[] {
  return elementsIn(root).filter(
    (element) => isXsl(element, 'import', 'include') && 'href' in element.attributes,
  );
}

/** Every top-level element but the links, from the lowest precedence up, and then in the order written. */
export function declarationsIn(modules: Module[]): Declaration[] {
  const all: Declaration[] = [];
  let [precedence, uses] = [0, 0];

  const addImported = (imported: Module): void => {
    const lowestImported = precedence;
    const own: Pick<Declaration, 'element' | 'module'>[] = [];
    const addIncluded = (module: Module): void => {
      if ((uses += 1) > MOST_USES) {
        const cause = `The stylesheet includes or imports modules more than ${MOST_USES} times`;
        throw badStylesheet(cause, { file: module.name });
      }
      const links = linksIn(module);
      for (const element of elementsIn(module.root)) {
        const target = modules[module.links[links.indexOf(element)] ?? -1];
        if (!target) own.push({ element, module });
        else if (element.local === 'import') addImported(target);
        else addIncluded(target);
      }
    };
    addIncluded(imported);
    for (const { element, module } of own) all.push({ element, module, precedence, lowestImported });
    precedence += 1;
  };
  addImported(modules[0] as Module);
  return all;
}

function inLongForm(root: Element, file: string): Element {
  if (isXsl(root, 'stylesheet', 'transform', 'package')) return root;
  const key = root.uri === XSL ? undefined : xslAttribute(root, 'version');
  if (key === undefined) {
    const cause = root.uri.endsWith('/TR/WD-xsl')
      ? `It is written in WD-xsl, a draft that only Internet Explorer ran. Port it to XSLT 1.0, whose namespace is ${XSL}`
      : `<${root.name}> is not the root of an XSLT stylesheet`;
    throw badStylesheet(cause, { file, line: root.line });
  }
  const { [key]: version, ...attributes } = root.attributes;
  return instruction('stylesheet', { version }, [
    instruction('template', { match: '/' }, [{ ...root, attributes }]),
  ]);
}
