import type { Profile } from '../config/model.js';
import { TrifoldError } from '../errors.js';
import { writeAsDeclared } from '../output/as-declared.js';
import { charsetOf } from '../output/charset.js';
import { contentOf, type Delivery } from '../output/content.js';
import { withLinks } from '../output/links.js';
import { toPage, type Content, type Page } from '../output/page.js';
import { isText, type Result } from '../output/result.js';
import { publicUrl, type Mount } from '../source/mount.js';
import type { SiteFiles } from '../source/site-files.js';
import type { ItemIndex } from '../xml/item-index.js';
import type { TreeData } from '../xml/tree.js';
import { Chain, treeOfResult, type Byproducts, type ChainJob } from './chain.js';
import { renderWindow } from './paging.js';
import type { View } from './request.js';

export interface RenderJob extends ChainJob, Omit<Delivery, 'charset'> {
  /** Without one, xsl:output decides the bytes. */
  profile?: Profile;
  /** Given if the first stylesheet pages. */
  index?: ItemIndex;
  view: View;
}

export type Rendered = Byproducts & { page: Page };

/** In a worker: the stylesheets before the one that pages. */
export async function pipe(job: ChainJob, files: SiteFiles): Promise<Byproducts & { tree: TreeData }> {
  const chain = await Chain.open(job, files);
  const tree = treeOfResult(chain.run(), job.stylesheets.at(-1));
  return { ...chain.byproducts(), tree };
}

/** In a worker: a finished page. */
export async function render(job: RenderJob, files: SiteFiles): Promise<Rendered> {
  const chain = await Chain.open(job, files);
  const { name: stylesheet, engine } = job.stylesheets.at(-1) ?? {};
  try {
    return {
      page: { ...toPage(contentFor(job, chain, files.mount)), stylesheet, engine },
      ...chain.byproducts(),
    };
  } catch (error) {
    if (!(error instanceof TrifoldError) || error.fault.file) throw error;
    throw new TrifoldError({
      ...error.fault,
      file: error.fault.code === 'transform-failed' ? stylesheet : job.source.name,
    });
  }
}

function contentFor(
  { index, profile, view, asBrowser, readsXhtml }: RenderJob,
  chain: Chain,
  mount: Mount,
): Content {
  if (!profile) return { mediaType: '', body: writeAsDeclared(chain.run()) };
  const { source } = chain;
  const delivery = { charset: charsetOf(profile), asBrowser, readsXhtml };
  if (!index) return contentOf(withPublicLinks(chain.run(), mount), delivery);
  return renderWindow({ tree: source.tree, index, view, profile, delivery }, (tree, paging) =>
    withPublicLinks(chain.run({ name: source.name, tree }, paging), mount),
  );
}

/** Root-relative links get the site's prefix, and links to the origin lead to the site instead. */
function withPublicLinks(result: Result, mount: Mount): Result {
  if (isText(result) || !(mount.basePath || mount.upstream)) return result;
  return { ...result, events: withLinks(result.events, (url) => publicUrl(mount, url)) };
}
