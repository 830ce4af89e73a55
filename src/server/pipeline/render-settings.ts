import { profileFor } from '../../site/config/profiles.js';
import { rootFrom } from '../../site/files/catalog-list.js';
import type { Mount } from '../../site/files/mount.js';
import { hrefOf } from '../../site/files/site-url.js';
import { writePageQuery } from '../../pages/page-query.js';
import type { RenderJob } from '../../pages/render/render.js';
import type { Plan } from './plan.js';

/** How to make a page, apart from the document and its stylesheets. */
export type RenderSettings = Omit<RenderJob, 'source' | 'stylesheets' | 'list'> & Pick<Plan, 'dialect'>;

export function settingsFor(plan: Plan, mount: Mount): RenderSettings {
  const { source, client, config, pageQuery = {}, writesFiles, dialect } = plan;
  const [{ path }, { device, isForced, abilities }] = [source, client];
  const profile = profileFor(config.profiles[device], abilities);
  const [href = '', ...queries] = (plan.url ?? (mount.upstream ? path : hrefOf(path))).split('?');
  const links = {
    // A colon in the first segment would read as a scheme.
    Self: href.slice(href.lastIndexOf('/') + 1).replace(/^$|^[^:]*:/, './$&'),
    Root: rootFrom(href),
    OriginQuery: queries.join('?'),
    ForcedProfile: isForced ? device : '',
  };
  // At an origin the stylesheet's own parameters are in the origin's query already.
  const own = writePageQuery(mount.upstream && !plan.url ? { ...pageQuery, params: undefined } : pageQuery);
  const query = [links.OriginQuery, own, isForced && `profile=${device}`].filter(Boolean).join('&');
  return {
    profile,
    abilities,
    pageQuery,
    // What a visitor sends never replaces what the server says.
    parameters: Object.assign({}, pageQuery.params, profile, links, plan.parameters),
    extensions: config.extensions,
    databases: config.databases,
    dialect,
    original: source.download,
    writesFiles,
    address: plan.hasNoAddress ? undefined : links.Self + (query && `?${query}`),
  };
}
