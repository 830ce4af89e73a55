import { createHash } from 'node:crypto';
import { TrifoldError, type Fault } from '../errors.js';
import { resolveName } from '../source/files.js';
import type { SiteFiles } from '../source/site-files.js';
import { nameOf, urlOf } from '../source/site-url.js';
import { withXml } from '../xml/parse.js';
import { embeddedStylesheet, type Embedded } from './embedded.js';
import { missingStylesheet, refuseScripting } from './trust.js';
import { baseOf, elementsOf, moduleText } from './module.js';

/** What the server must know about a stylesheet to run it. */
export interface Traits {
  /** It declares the parameter Start. */
  pages: boolean;
  method?: string;
  mediaType?: string;
  readsText: boolean;
  scriptUrls: boolean;
}

/** A stylesheet and all that it includes or imports, ready to compile. */
export interface Bundle {
  /** The principal module first. One refers to another as MODULE_FOLDER followed by its file name. */
  modules: { name: string; text: string }[];
  /** Of the modules' content. */
  hash: string;
  traits: Traits;
}

export interface StylesheetSource {
  name: string;
  /** Given if `name` is a document that holds the stylesheet. */
  embedded?: Embedded;
}

export const MODULE_FOLDER = 'trifold-modules:/';

export function moduleFileName(position: number): string {
  return `${position}.xsl`;
}

export function bundleStylesheet({ name: principal, embedded }: StylesheetSource, files: SiteFiles): Bundle {
  const modules: Bundle['modules'] = [];
  const declared: Pick<Traits, 'pages' | 'method' | 'mediaType'> = { pages: false };

  const add = (name: string, includers: string[], place: Pick<Fault, 'file' | 'line'>): number => {
    const refuse = (why: string): TrifoldError =>
      new TrifoldError({ code: 'bad-stylesheet', cause: `The stylesheet ${name} ${why}`, ...place });
    if (includers.includes(name)) throw refuse('includes itself');
    const known = modules.findIndex((module) => module.name === name);
    if (known >= 0) return known;
    const content = embedded && !modules.length ? embeddedStylesheet(name, embedded) : files.read(name);
    if (!content) throw missingStylesheet(name, files, place);

    const module = { name, text: '' };
    const position = modules.push(module) - 1;
    withXml({ ...content, name, files, code: 'bad-stylesheet' }, (document) => {
      const base = baseOf(document, files.urlOf(name));
      for (const link of elementsOf(document, '/*/xsl:import[@href] | /*/xsl:include[@href]')) {
        const href = link.attr('href')?.value ?? '';
        const named = resolveName(files, href, base) ?? href;
        const target = files.runnable(named) ?? named;
        const file = moduleFileName(add(target, [...includers, name], { file: name, line: link.line }));
        link.setAttr('href', MODULE_FOLDER + file);
      }
      // After the imports, whose declarations a module's own override.
      for (const output of elementsOf(document, '/*/xsl:output[not(@name)]')) {
        declared.method = output.attr('method')?.value.trim() ?? declared.method;
        declared.mediaType = output.attr('media-type')?.value ?? declared.mediaType;
      }
      declared.pages ||= elementsOf(document, "/*/xsl:param[normalize-space(@name) = 'Start']").length > 0;
      module.text = moduleText(document, name, base);
      refuseScripting(module, files);
    });
    return position;
  };
  add(principal, [], { file: principal });

  const text = modules.map((module) => module.text).join('\0');
  const code = text.replace(/<!--[^]*?-->/g, '');
  return {
    modules,
    hash: createHash('sha256').update(text).digest('hex'),
    traits: {
      ...declared,
      readsText: /unparsed-text|json-doc/.test(code),
      scriptUrls: /(java|vb)script:/i.test(code),
    },
  };
}

/** SaxonJS names a module by the last one or two segments of its URL. */
export function moduleNamed(names: string[], reported: string | undefined): string | undefined {
  const tail = nameOf(urlOf('') + (reported ?? ''));
  return names.find((name) => `/${name}`.endsWith(`/${tail ?? ''}`)) ?? names[0];
}
