import type { Profile } from '../../config/model.js';
import { UNKNOWN_ABILITIES, type Abilities } from '../../config/profiles.js';
import { TrifoldError } from '../../engine/errors.js';
import { publicUrl } from '../../sources/files/mount.js';
import { asDeclared } from '../../engine/output/as-declared.js';
import { withLinks } from '../../engine/output/links.js';
import { isText, type Result } from '../../engine/output/result.js';
import { serializeResult, serializeToFit, type Delivery } from '../content.js';
import { toPage, type Content, type Page } from '../page.js';
import type { PageQuery } from '../page-query.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { resultToTree, type Byproducts, type Chain, type ChainJob } from './chain.js';
import type { List } from './list-parameters.js';
import { renderWindow } from './paging.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { withSourceLinks, type Folders } from './source-links.js';
import { buildAlternativeParameters, type Alternatives } from './alternatives.js';
import { readHtml } from './html-file.js';
import type { NamedDocument } from '../../sources/source.js';
import { readXmlInput } from './inputs.js';
import { resolvePreviewImage } from '../../catalog/view/preview-image.js';
import { wordsParameter } from '../../catalog/view/parameters.js';
import { Wording } from '../../common/wording.js';
import { BUILT_IN_VIEW } from '../../sources/files/site-url.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { buildThemeParameter, type PageLook } from '../theme.js';
import { declares } from '../../stylesheets/load/stylesheet.js';
import { INDEX_STYLESHEET } from '../../sources/files/catalog-list.js';

export interface RenderJob
  extends
    ChainJob,
    Pick<Delivery, 'asBrowser' | 'keepsDollars' | 'format' | 'makesFormat' | 'language' | 'mayUseUtf8'> {
  /** Without a profile, xsl:output decides how the result is serialized. */
  profile?: Profile;
  abilities?: Abilities;
  /** The page's own relative URL, for links between its parts. */
  address?: string;
  /** Set if a route shows a catalog at a URL outside the catalog's own folder. */
  folders?: Folders;
  /** Set if the first stylesheet shows one page of items at a time. */
  list?: List;
  /** Set if the source is the result of earlier stylesheets in the chain. */
  isPiped?: boolean;
  pageQuery: PageQuery;
  alternatives?: Alternatives;
  look?: PageLook;
}

export type Rendered = Byproducts & { page: Page };

/** Runs the stylesheets that come before the paged one, and returns their result as a tree. */
export function pipe(chain: Chain, job: ChainJob): Byproducts & { tree: TreeData } {
  const tree = resultToTree(chain.run(), job.stylesheets.at(-1));
  return { ...chain.byproducts(), tree };
}

export function render(chain: Chain, job: RenderJob, files: SiteFiles): Rendered {
  const { name: stylesheet, engine, extendsView } = job.stylesheets.at(-1) ?? {};
  try {
    const page = {
      stylesheet,
      engine,
      isList: job.list !== undefined,
      hasOwnStyle: stylesheet === BUILT_IN_VIEW || stylesheet === INDEX_STYLESHEET || extendsView,
      ...toPage(renderContent(job, chain, files)),
    };
    return { page, ...chain.byproducts() };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.file) throw error;
    const file = error.fault.code === 'transform-failed' ? stylesheet : job.source.name;
    throw new TrifoldError({ ...error.fault, file });
  }
}

/** Converts an HTML file, or an origin's page, for a client that cannot read HTML. */
export function convert(
  job: RenderJob & { source: NamedDocument; profile: Profile },
  files: SiteFiles,
): Page {
  const { language = job.language, ...result } = readHtml(readXmlInput(job.source, files));
  return toPage(
    serializeResult(withPublicLinks(result, job, files), { ...buildDelivery(job, job.profile), language }),
  );
}

function buildDelivery(job: RenderJob, profile: Profile): Delivery {
  const {
    list,
    abilities = UNKNOWN_ABILITIES,
    address,
    asBrowser,
    keepsDollars,
    format,
    makesFormat,
    mayUseUtf8,
  } = job;
  return {
    // The built-in view writes only HTML but serves every device, so conversion is always on for it.
    profile: list?.view ? { ...profile, Convert: 'ON' } : profile,
    abilities,
    asBrowser,
    keepsDollars,
    format,
    makesFormat,
    mayUseUtf8,
    language: list?.language ?? job.language,
    partUrl:
      address === undefined
        ? undefined
        : (part) => (part > 1 ? `${address}${address.includes('?') ? '&' : '?'}part=${part}` : address),
  };
}

/** Builds the parameters that are costly to compute, but only those that a stylesheet declares. */
function buildDeclaredParameters(job: RenderJob, files: SiteFiles): StylesheetParameters | undefined {
  const { stylesheets, alternatives, list, language } = job;
  const hasWords = declares(stylesheets, 'ViewWords');
  const hasLinks = alternatives !== undefined;
  if (!hasWords && !hasLinks) return undefined;
  const hasItems = list !== undefined && !job.isPiped && (!list.view || list.rule.item !== undefined);
  return {
    ...(hasWords && { ViewWords: wordsParameter(Wording.of(list?.language ?? language)) }),
    ...(declares(stylesheets, 'ViewLook') && { ViewLook: buildThemeParameter(job.look ?? {}) }),
    ...(hasLinks && buildAlternativeParameters(alternatives, { language, hasItems }, files)),
  };
}

function renderContent(job: RenderJob, chain: Chain, files: SiteFiles): Content {
  const { list, profile, pageQuery } = job;
  const declared = buildDeclaredParameters(job, files);
  if (!profile) return asDeclared(chain.finish(undefined, declared));
  const delivery = buildDelivery(job, profile);
  if (!list) return serializeToFit(withPublicLinks(chain.finish(undefined, declared), job, files), delivery);
  const { source } = chain;
  const isStatic = files.mount.isBuilt === true;
  return renderWindow({ ...job, source, list }, delivery, isStatic, (tree, parameters) => {
    const window = { name: source.name, tree, isPartOfFile: source.isFile };
    const made = chain.finish(window, { ...declared, ...parameters });
    const isItemPage = list.view !== undefined && pageQuery.item !== undefined;
    const result = isItemPage ? resolvePreviewImage(made, job.look?.base, files.mount) : made;
    return withPublicLinks(result, job, files);
  });
}

/** Adds the site's base path to root-relative links, and points links to the origin at this site instead. */
function withPublicLinks(made: Result, { folders, look, stylesheets }: RenderJob, files: SiteFiles): Result {
  const { mount } = files;
  const result = folders ? { ...made, events: withSourceLinks(made.events, folders, files) } : made;
  if (isText(result) || mount.isBuilt || !(mount.basePath || mount.upstream || mount.siteUrl)) return result;
  const canonical = declares(stylesheets, 'ViewLook') ? look?.canonical : undefined;
  const events = withLinks(result.events, (url) => (url === canonical ? url : publicUrl(mount, url)));
  return { ...result, events };
}
