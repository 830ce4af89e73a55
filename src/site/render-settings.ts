import type { Config, Profile } from '../config/model.js';
import { profileFor } from '../config/profiles.js';
import { rootFrom } from '../files/catalog-list.js';
import type { Mount } from '../files/mount.js';
import { hrefOf } from '../files/site-url.js';
import { writePageQuery } from '../page/page-query.js';
import type { RenderJob } from '../worker/render.js';
import type { PageRequest } from './request.js';

/** How to make a page, apart from the document and its stylesheets. */
export type RenderSettings = Pick<
  RenderJob,
  | 'profile'
  | 'abilities'
  | 'pageQuery'
  | 'parameters'
  | 'extensions'
  | 'databases'
  | 'ownParameters'
  | 'original'
  | 'writesFiles'
  | 'address'
>;

export function settingsFor(
  request: PageRequest,
  { profiles, extensions, databases }: Config,
  mount: Mount,
): RenderSettings {
  const { path, device, forced, abilities, pageQuery = {}, writesFiles } = request;
  const profile: Profile = profileFor(profiles[device], abilities);
  const [href = '', ...queries] = (request.url ?? (mount.upstream ? path : hrefOf(path))).split('?');
  const links = {
    // A colon in the first segment would read as a scheme.
    Self: href.slice(href.lastIndexOf('/') + 1).replace(/^$|^[^:]*:/, './$&'),
    Root: rootFrom(href),
    OriginQuery: queries.join('?'),
    ForcedProfile: forced ? device : '',
  };
  // At an origin the stylesheet's own parameters are in the origin's query already.
  const own = writePageQuery(
    mount.upstream && !request.url ? { ...pageQuery, params: undefined } : pageQuery,
  );
  const query = [links.OriginQuery, own, forced && `profile=${device}`].filter(Boolean).join('&');
  return {
    profile,
    abilities,
    pageQuery,
    // What a visitor sends never replaces what the server says.
    parameters: { ...pageQuery.params, ...profile, ...links, ...request.parameters },
    extensions,
    databases,
    original: request.download,
    writesFiles,
    address: request.hasNoAddress ? undefined : links.Self + (query && `?${query}`),
  };
}
