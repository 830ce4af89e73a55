import type { Extension } from '../../config/model.js';
import { TrifoldError } from '../../engine/errors.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { BUILT_IN_VIEW, DATA, WEB_ROOT } from '../../sources/files/site-url.js';
import type { SaxonInput } from '../saxon/compile.js';
import { resolveName } from '../../engine/xml/input.js';
import { settingsOf } from '../../engine/xslt/declarations.js';
import { dialectNamed, type DialectName } from '../../engine/xslt/libxslt/dialect.js';
import { declarationsIn, readModules, type Module, type ModuleHost } from '../../engine/xslt/modules.js';
import { refusalOf, type Findings, type Warning } from '../../engine/xslt/survey/findings.js';
import { survey } from '../../engine/xslt/survey/survey.js';
import { pack } from './programs.js';
import type { EngineName, Stylesheet } from './stylesheet.js';
import { missingStylesheetError, refuseScripting } from './trust.js';
import { asBuffer } from '../../engine/platform.js';
import { XINCLUDE_NAMESPACE } from '../../engine/xinclude/expand.js';

/** A stylesheet inside a document. */
export interface Embedded {
  id?: string;
  /** The document's bytes if it came from the origin. Without `id`, the content of the stylesheet's data: URL. */
  content?: DocumentBytes;
}

export interface StylesheetRequest {
  name: string;
  extensions: Extension[];
  /** Set if `name` is a document that contains the stylesheet. */
  embedded?: Embedded;
  /** Set if an xml-stylesheet instruction names the stylesheet, so it was written for a browser's XSLT 1.0. */
  forBrowser?: boolean;
  /** Forces the stylesheet to run as XSLT 1.0 in this dialect, whatever features it uses. */
  dialect?: DialectName;
  /** Set if fn:transform calls the stylesheet. It must then run on SaxonJS, like its caller. */
  call?: { staticParameters: Record<string, string> };
}

export interface Bundle {
  stylesheet: Stylesheet;
  /** The names of the stylesheet's modules, the principal one first. */
  names: string[];
  warnings: Warning[];
  /** Set if the stylesheet still has to be compiled for SaxonJS. */
  saxon?: SaxonInput;
}

const TYPES_BY_METHOD: Record<string, string | undefined> = { text: 'text/plain', json: 'application/json' };

/** Reads a stylesheet, and chooses its engine. */
export async function bundleStylesheet(request: StylesheetRequest, files: SiteFiles): Promise<Bundle> {
  const { name, extensions } = request;
  const modules = readModules(name, createModuleHost(request, files));
  const declarations = declarationsIn(modules);
  const settings = settingsOf(declarations);
  const findings = survey(modules);
  const names = modules.map((module) => module.name);
  const knowsXInclude = modules.some(({ tree }) => asBuffer(tree.text).includes(XINCLUDE_NAMESPACE));
  const about = {
    name,
    knowsXInclude,
    parameters: settings.parameters,
    mediaType:
      settings.output['media-type']?.replace(/\s*;.*/s, '') ?? TYPES_BY_METHOD[settings.output.method ?? ''],
    extendsView: names.includes(BUILT_IN_VIEW, 1),
  };

  if (chooseEngine(request, modules, findings) === 'own') {
    const dialect = request.dialect ?? (request.forBrowser ? 'libxslt' : undefined);
    const refusal = refusalOf(findings, dialectNamed(dialect));
    if (refusal) throw new TrifoldError({ code: 'bad-stylesheet', ...refusal });
    const forWorkers = pack(modules, declarations, findings.scriptUrls, dialect);
    const cause =
      'This is XSLT 2.0 or 3.0, which the libxslt dialect skips or fails on; remove dialect to run it on SaxonJS';
    return {
      stylesheet: {
        engine: 'own',
        ...about,
        ...forWorkers,
        callsScripts: findings.callsScripts && extensions.length + settings.scripts.length > 0,
        locatesNodes: findings.locatesNodes,
        untrusted: names.find((module) => module.startsWith(WEB_ROOT) || module.startsWith(DATA)),
      },
      names,
      warnings: findings.warnings.concat(findings.firstLater ? { ...findings.firstLater, cause } : []),
    };
  }

  const { prepare } = await import('../saxon/prepare.js');
  const { saxon, ...prepared } = prepare({
    modules,
    declarations,
    settings,
    findings,
    extensions,
    ...request.call,
  });
  return { stylesheet: { engine: 'saxon', ...about, ...prepared }, names, warnings: [], saxon };
}

/** Our engine runs XSLT 1.0, and SaxonJS runs the rest. */
function chooseEngine(request: StylesheetRequest, [principal]: Module[], findings: Findings): EngineName {
  if (request.dialect) return 'own';
  if (findings.firstLater || request.call) return 'saxon';
  // A browser ran a stylesheet as XSLT 1.0, whatever version it stated.
  if (request.forBrowser) return 'own';
  return Number(principal?.root.attributes.version) >= 2 ? 'saxon' : 'own';
}

function createModuleHost({ embedded }: StylesheetRequest, files: SiteFiles): ModuleHost {
  return {
    files,
    content: embedded?.content,
    embeddedId: embedded?.id,
    locate(href, base) {
      const name = href === 'trifold:view.xsl' ? BUILT_IN_VIEW : (resolveName(files, href, base) ?? href);
      return files.findRunnableStylesheet(name) ?? name;
    },
    missing: (name, place, href) => missingStylesheetError(name, files, place, href),
    admit({ name, root }) {
      refuseScripting(name, root, files);
    },
  };
}
