import type { Profile } from '../../site/config/model.js';
import { UNKNOWN_ABILITIES, type Abilities } from '../../site/config/profiles.js';
import { TrifoldError } from '../../engine/errors.js';
import { publicUrl } from '../../site/files/mount.js';
import { writeAsDeclared } from '../../engine/output/as-declared.js';
import { withLinks } from '../../engine/output/links.js';
import { isText, type Result } from '../../engine/output/result.js';
import { contentOf, type Delivery } from '../content.js';
import { toPage, type Content, type Page } from '../page.js';
import type { PageQuery } from '../page-query.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { treeOfResult, type Byproducts, type Chain, type ChainJob } from './chain.js';
import type { List } from './list-parameters.js';
import { renderWindow } from './paging.js';
import type { SiteFiles } from '../../site/files/site-files.js';
import { withSourceLinks, type Folders } from './source-links.js';

export interface RenderJob extends ChainJob, Pick<Delivery, 'asBrowser' | 'keepsDollars'> {
  /** Without one, xsl:output decides the bytes. */
  profile?: Profile;
  abilities?: Abilities;
  /** The page's own relative URL, for links between its parts. */
  address?: string;
  /** Given if a route shows a catalog outside its own folder. */
  folders?: Folders;
  /** Given if the first stylesheet pages. */
  list?: List;
  pageQuery: PageQuery;
}

export type Rendered = Byproducts & { page: Page };

/** The result of the stylesheets that come before the one that pages. */
export function pipe(chain: Chain, job: ChainJob): Byproducts & { tree: TreeData } {
  const tree = treeOfResult(chain.run(), job.stylesheets.at(-1));
  return { ...chain.byproducts(), tree };
}

export function render(chain: Chain, job: RenderJob, files: SiteFiles): Rendered {
  const { name: stylesheet, engine } = job.stylesheets.at(-1) ?? {};
  try {
    const page = {
      stylesheet,
      engine,
      isList: job.list !== undefined,
      ...toPage(contentFor(job, chain, files)),
    };
    return { page, ...chain.byproducts() };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.file) throw error;
    throw new TrifoldError({
      ...error.fault,
      file: error.fault.code === 'transform-failed' ? stylesheet : job.source.name,
    });
  }
}

function contentFor(job: RenderJob, chain: Chain, files: SiteFiles): Content {
  const { list, profile, pageQuery, asBrowser, keepsDollars, abilities = UNKNOWN_ABILITIES, address } = job;
  if (!profile) return { mediaType: '', body: writeAsDeclared(chain.finish()) };
  const delivery: Delivery = {
    // The built-in view writes HTML alone, and is for every device.
    profile: list?.view ? { ...profile, Convert: 'ON' } : profile,
    abilities,
    asBrowser,
    keepsDollars,
    partUrl:
      address === undefined
        ? undefined
        : (part) => (part > 1 ? `${address}${address.includes('?') ? '&' : '?'}part=${part}` : address),
  };
  if (!list) return contentOf(withPublicLinks(chain.finish(), job, files), delivery);
  const { source } = chain;
  return renderWindow(
    {
      source,
      list,
      pageQuery,
      delivery,
      stylesheets: job.stylesheets,
      isStatic: files.mount.isBuilt === true,
    },
    (window, paging) =>
      withPublicLinks(
        chain.finish({ name: source.name, tree: window, isPartOfFile: source.isFile }, paging),
        job,
        files,
      ),
  );
}

/** Root-relative links get the site's prefix, and links to the origin lead to the site instead. */
function withPublicLinks(made: Result, { folders }: RenderJob, files: SiteFiles): Result {
  const { mount } = files;
  const result = folders ? { ...made, events: withSourceLinks(made.events, folders, files) } : made;
  if (isText(result) || mount.isBuilt || !(mount.basePath || mount.upstream || mount.siteUrl)) return result;
  return { ...result, events: withLinks(result.events, (url) => publicUrl(mount, url)) };
}
