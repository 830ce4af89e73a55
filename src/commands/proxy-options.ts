import type { Command } from 'commander';
import { toBasePath, toHost, toUpstream } from '../sources/files/mount.js';
import { checked, list, setting, toggle, wholeNumber } from './options.js';

/** Adds the options of `serve` for running in front of an origin server or behind a proxy. */
export function addProxyOptions(command: Command): void {
  for (const option of [
    checked('--upstream <url>', 'take documents from this server, not from catalogs/', toUpstream),
    checked('--upstream-host <name>', 'the Host that the origin gets, or "client" to pass it on', toHost),
    setting('--trust-upstream-stylesheets', 'run stylesheets that come from the origin'),
    toggle('--origin-html', "convert the origin's own HTML for phones, and give it the polyfill", 'off'),
    list('--origin-params <names>', "query parameters that are the origin's, such as q,start"),
  ])
    command.addOption(option.helpGroup('In front of an origin:'));
  for (const option of [
    checked('--base-path <path>', 'serve the site under this path', toBasePath),
    checked('--profile-header <name>', 'take the device class from this request header', (name) => {
      process.getBuiltinModule('node:http').validateHeaderName(name);
    }),
    setting(
      '--shared-max-age <seconds>',
      'how long a shared cache may keep a page (default: 1 with --profile-header, else 0)',
    ).argParser(wholeNumber(0)),
    setting('--trust-proxy <addresses>', 'proxies whose X-Forwarded-Host and -Proto are believed'),
  ])
    command.addOption(option.helpGroup('Behind a proxy:'));
}
