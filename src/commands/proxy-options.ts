import type { Command } from 'commander';
import { toBasePath, toHost, toUpstream } from '../site/files/mount.js';
import { checkedBy, setting, toggle, toNames, wholeNumber } from './options.js';

/** The flags of `serve` for standing in front of an origin or behind a proxy. */
export function addProxyOptions(command: Command): void {
  command
    .optionsGroup('In front of an origin:')
    .addOption(
      setting('--upstream <url>', 'take documents from this server, not from catalogs/').argParser(
        checkedBy(toUpstream),
      ),
    )
    .addOption(
      setting('--upstream-host <name>', 'the Host that the origin gets, or "client" to pass it on').argParser(
        checkedBy(toHost),
      ),
    )
    .addOption(setting('--trust-upstream-stylesheets', 'run stylesheets that come from the origin'))
    .addOption(
      toggle('--origin-html', "convert the origin's own HTML for phones, and give it the polyfill", 'off'),
    )
    .addOption(
      setting('--origin-params <names>', "query parameters that are the origin's, such as q,start").argParser(
        toNames,
      ),
    )
    .optionsGroup('Behind a proxy:')
    .addOption(
      setting('--base-path <path>', 'serve the site under this path').argParser(checkedBy(toBasePath)),
    )
    .addOption(
      setting('--profile-header <name>', 'take the device class from this request header').argParser(
        checkedBy((name) => {
          process.getBuiltinModule('node:http').validateHeaderName(name);
        }),
      ),
    )
    .addOption(
      setting(
        '--shared-max-age <seconds>',
        'how long a shared cache may keep a page (default: 1 with --profile-header, else 0)',
      ).argParser(wholeNumber(0)),
    )
    .addOption(
      setting('--trust-proxy <addresses>', 'proxies whose X-Forwarded-Host and -Proto are believed'),
    );
}
