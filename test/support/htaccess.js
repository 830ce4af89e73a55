// .htaccess files, by hand and generated.
import fc from 'fast-check';

const PASSWORD = 'AuthType Basic\nAuthName x\nAuthUserFile /dev/null\nRequire valid-user';
const denied = (section) => `<${section}>\nRequire all denied\n</${section.split(' ')[0]}>`;
const rewriting = (rules) => `RewriteEngine On\n${rules}`;

const TO_HTTPS = 'RewriteCond %{HTTPS} off\nRewriteRule ^ https://%{HTTP_HOST}%{REQUEST_URI} [R=301,L]';

/** Apache does not send s/a.txt under any of these. A pair is the file of the web root, and that of s/. */
export const CLOSED = [
  'AuthType Basic\r\nREQUIRE \\\r\n valid-user',
  'Require all denied',
  'Require ip 10.0.0.0/8',
  'deny from ALL',
  'Order deny,allow\nDeny from all\nAllow from 10.0.0.1',
  'Order allow,deny',
  '<RequireAll>\nRequire all granted\nRequire user ann\n</RequireAll>',
  '<Limit GET POST>\nRequire valid-user\n</Limit>',
  ['Satisfy any\nOrder allow,deny\nAllow from all', 'Deny from all'],
  [`${PASSWORD}\nSatisfy any\nOrder deny,allow\nDeny from all`, 'Order allow,deny\nAllow from all'],
  [denied('If "true"'), 'Require all granted'],
  'Require all denied\n<FilesMatch "^[^.]++\\.png$">\nRequire all granted\n</FilesMatch>',
  denied('FilesMatch "^[[:alpha:]]+\\.txt$"'),
  denied('FilesMatch "\\.txt\\z"'),
  denied('FilesMatch "\\\\.txt$"'),
  'SetEnvIf X-Key secret ok\nOrder allow,deny\nAllow from all\nDeny from env=!ok',
  `${PASSWORD}\n<IfModule !mod_authz_core.c>\nOrder allow,deny\nAllow from all\nSatisfy any\n</IfModule>`,
  rewriting('RewriteRule ^s/ - [F]'),
  rewriting('RewriteCond %{HTTP_COOKIE} !member=yes\nRewriteRule \\.txt$ - [R=404,L]'),
  rewriting('RewriteCond %{REMOTE_ADDR} !^10\\.\nRewriteRule .* - [G]'),
  'Redirect 403 /s',
  'RedirectMatch gone \\.txt$',
  'AddHandler cgi-script .txt',
  rewriting('RewriteRule ^old$ new\n<Files a.txt>\nOptions -FollowSymLinks\n</Files>'),
  rewriting('RewriteCond %{HTTP_COOKIE} !member=yes\nRewriteRule ^s/ /login.html [R,L]'),
  rewriting('RewriteCond %{HTTP_COOKIE} !member=yes\nRewriteRule ^s/ /login.html [L]'),
  rewriting('RewriteCond %{HTTP_COOKIE} !member=yes\nRewriteRule (.*) https://sso.example/$1'),
  rewriting('RewriteCond %{HTTP_HOST} !^intranet\nRewriteRule ^s/ https://www.example/'),
  rewriting('RewriteCond %{REMOTE_USER} ^$\nRewriteRule ^s/(.*) /login.html?next=$1 [L]'),
  rewriting('RewriteCond %{HTTP_COOKIE} member\nRewriteRule ^ - [L]\nRewriteRule ^s/ /login.html'),
  rewriting(
    'RewriteCond %{HTTP_COOKIE} member\n<IfModule mod_rewrite.c>\nRewriteRule ^ - [L]\n</IfModule>\nRewriteRule ^s/ /login.html',
  ),
  rewriting('RewriteCond %{DOCUMENT_ROOT}/b.png -f\nRewriteRule ^s/ /login.html'),
  rewriting(`${TO_HTTPS}\nRewriteRule ^s/ /login.html`),
  ['', rewriting('RewriteRule \\.txt$ /login.html')],
  [rewriting('RewriteRule a\\.txt$ /login.html'), rewriting('RewriteOptions Inherit')],
  `<Files a.txt>\n${rewriting('RewriteRule . /login.html [R]')}\n</Files>`,
  'Redirect /s /login.html',
  'RedirectPermanent /s/a.txt https://elsewhere.example/',
  'RedirectMatch \\.txt$ /login.html',
  `<If "%{HTTP_COOKIE} !~ /member/">\nRedirect /s /login.html\n</If>`,
  'Requir all granted',
  '<Files a.txt>\nRequire all granted',
];

/** These may close it on another server than the test's, or under another name. */
export const DOUBTFUL = [
  '<IfModule !mod_authz_core.c>\nDeny from all\n</IfModule>',
  `<If "%{HTTP_HOST} == 'shop'">\nRequire valid-user\n</If>`,
  rewriting('RewriteCond %{TIME_HOUR} >25\nRewriteRule . - [F]'),
  'AddHandler application/x-httpd-php .txt',
  'AddType application/x-httpd-php5 .html .txt',
];

/** Apache redirects s/a.txt under each, but only to where a visitor gets the same file. */
export const CANONICAL = [
  rewriting(TO_HTTPS),
  rewriting(
    'RewriteCond %{SERVER_PORT} !=443\nRewriteCond %{REMOTE_ADDR} !^10\\.\nRewriteRule ^(.*)$ https://www.example/$1 [R,L]',
  ),
  rewriting(
    'RewriteCond %{HTTP_HOST} ^(site.*)$ [NC]\nRewriteRule ^ %{REQUEST_SCHEME}://www.%1%{REQUEST_URI} [R=301,L]',
  ),
  rewriting(
    'RewriteCond %{HTTP_HOST} !^www\\. [OR]\nRewriteCond %{HTTP:X-Forwarded-Proto} !https\nRewriteRule (.*) https://www.example/shop/$1',
  ),
  rewriting('RewriteCond %{HTTP_HOST} !^www\\.\nRewriteRule .* https://www.example/ [R=301]'),
  rewriting('RewriteCond %{THE_REQUEST} \\s/([^.]+)\\.txt\nRewriteRule ^ /%1 [R=301,L]'),
  rewriting('RewriteCond http://%{HTTP_HOST} ^(http://)(.+)$\nRewriteRule ^ %1www.%2%{REQUEST_URI} [R=301]'),
  'Redirect permanent / https://www.example/',
  'RedirectMatch 301 ^/(.*) https://www.example/$1',
  `<If "%{HTTPS} != 'on'">\nRedirect /s https://www.example/s\n</If>`,
  `<If "%{HTTPS} != 'on'">\n${rewriting(TO_HTTPS)}\n</If>`,
];

/** Apache sends s/a.txt under each. */
export const OPEN = [
  '# Require valid-user\nRewriteEngine On',
  'Order allow,deny\nAllow from all\nDeny from 10.0.0.1 spam.example',
  'Deny from 10.0.0.1',
  '<RequireAll>\nRequire all granted\nRequire not ip 10.0.0.1\n</RequireAll>',
  '<LimitExcept GET HEAD>\nRequire valid-user\n</LimitExcept>',
  'Require valid-user\nAllow from all\nSatisfy any',
  denied('Files b.txt'),
  denied('FilesMatch "(^#.*#|\\.(bak|conf|sql|sw[op])|~)$"'),
  ['Require all denied', 'Require all granted'],
  [
    'Require all denied',
    '<IfModule mod_authz_core.c>\nRequire all granted\n</IfModule>\n<IfModule !mod_authz_core.c>\nRequire all granted\n</IfModule>',
  ],
  'SetEnvIfNoCase User-Agent (badbot|scraper) bot\nOrder allow,deny\nAllow from all\nDeny from env=bot',
  rewriting(
    'RewriteCond %{HTTP_USER_AGENT} ^badbot [NC,OR]\nRewriteCond %{HTTP_REFERER} spam\\.example\nRewriteRule .* - [F]',
  ),
  rewriting(
    'RewriteCond %{HTTP_REFERER} !^$\nRewriteCond %{HTTP_REFERER} !^https://own/\nRewriteRule \\.txt$ - [F]',
  ),
  rewriting('RewriteCond %{REQUEST_METHOD} ^(TRACE|TRACK)\nRewriteRule .* - [F]'),
  rewriting(
    'RewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . /index.php [L]\nRewriteRule "(^|/)\\." - [F]',
  ),
  rewriting(
    'RewriteCond %{REQUEST_FILENAME} -s [OR]\nRewriteCond %{REQUEST_FILENAME} -l\nRewriteRule ^ - [L]\nRewriteRule ^ /login.html',
  ),
  rewriting('RewriteRule ^s/ - [S=1]\nRewriteRule ^ /login.html'),
  rewriting('RewriteRule ^old - [C]\nRewriteRule ^ /login.html'),
  rewriting('RewriteCond %{REQUEST_FILENAME}.html -f\nRewriteRule (.*) $1.html'),
  rewriting('RewriteCond %{DOCUMENT_ROOT}/maintenance.html -f\nRewriteRule ^ /maintenance.html'),
  rewriting('RewriteCond $1 !^(s|login)\nRewriteRule (.*) /login.html'),
  rewriting('RewriteCond %{HTTP_USER_AGENT} iphone|android [NC]\nRewriteRule ^ https://m.example/ [R]'),
  rewriting('RewriteCond %{HTTP:Accept-Language} ^de\nRewriteRule ^s/ /de/ [R]'),
  [rewriting('RewriteRule ^ /login.html'), '<IfModule mod_rewrite.c>\nRewriteEngine Off\n</IfModule>'],
  'RewriteEngine Off\nRewriteRule ^ /login.html',
  rewriting('RewriteRule ^([^.]+)$ $1.html [L]'),
  'AddType application/x-httpd-php .php',
  'Redirect 301 /old /new\nRedirect gone /s/a\nRedirectMatch 404 /\\.git',
  'AddDefaultCharset UTF-8\nAddType text/xsl .xsl\nErrorDocument 404 /404.html\nOptions -Indexes\nDirectoryIndex index.xml',
  '<IfModule mod_expires.c>\nExpiresActive On\nExpiresDefault "access plus 1 day"\n</IfModule>\n<FilesMatch "\\.txt\\z">\nHeader set X-A b\n</FilesMatch>',
];

export const FILES = ['a.txt', 'b.png', 's/a.txt', 's/B.TXT', 's/é 1.xml', 's/t/c.txt.v2', 'login.html'];

const oneOf = (...choices) =>
  fc.oneof(...choices.map((choice) => (typeof choice === 'string' ? fc.constant(choice) : choice)));
const spelled = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));

const pattern = fc.constantFrom(
  ...String.raw`. ^a \.txt$ \\.txt$ \.txt\z \Aa (?i)\.txt$ \.(?i:TXT)$ ^[[:alpha:]]+\. ^[^.]++\.png$ ^.\.txt$ ^..\s \d
    ^(?!a) ^s/ /s/ ^$ \.(png|xml)$ a{,2}\. [a-c]\. \Qa.\E ^\w\w?\b (?<!a)\.txt é ^\h*a \x61 []a] ^[^.]+$ [.]txt [^]a] [:a]`.split(
    /\s+/,
  ),
);
const maybeNot = fc.constantFrom('', '!');
const subject = fc.constantFrom(
  ...'HTTP_USER_AGENT HTTP_COOKIE HTTP_REFERER REQUEST_URI REQUEST_METHOD QUERY_STRING HTTP_HOST HTTPS REQUEST_FILENAME THE_REQUEST'.split(
    ' ',
  ),
);
const wanted = oneOf(pattern, 'Mozilla', 'badbot', 'GET', 'off');
const expression = oneOf(
  'true',
  'false',
  "-R '10.0.0.0/8'",
  "! -R '10.0.0.0/8'",
  spelled('%{', subject, '} ', oneOf('=~', '!~'), ' m#', wanted, '#'),
  spelled('%{', subject, '} ', oneOf('==', '!='), oneOf(" ''", " 'GET'", " '/a.txt'")),
);
const condition = oneOf(expression, spelled(expression, oneOf(' && ', ' || '), expression));
const requirement = spelled(
  'Require ',
  oneOf(
    'all granted',
    'all granted',
    'all denied',
    'ip 10.1.1.1',
    'env ok',
    'method GET',
    'method POST',
    'valid-user',
    spelled('expr ', condition),
  ),
);
const ban = spelled('Require not ', oneOf('ip 10.1.1.1', 'env ok', 'method GET', 'all granted'));
const hostRule = oneOf(
  spelled('Order ', oneOf('allow,deny', 'deny,allow', 'mutual-failure')),
  spelled(oneOf('Allow', 'Deny'), ' from ', oneOf('all', 'all', '10.1.1.1', 'env=ok', 'env=!ok')),
  spelled('Satisfy ', oneOf('any', 'all')),
);
const rewriteCondition = spelled(
  'RewriteCond %{',
  subject,
  '} ',
  maybeNot,
  oneOf(wanted, '-f', '=GET'),
  oneOf('', ' [NC]', ' [OR]'),
  '\n',
);
const rewriteRule = spelled(
  fc.array(rewriteCondition, { maxLength: 2 }).map((all) => all.join('')),
  'RewriteRule ',
  maybeNot,
  pattern,
  oneOf(
    spelled(' - ', oneOf('[F]', '[G]', '[NC,F]', '[R=404]', '[L]', '[L]', '[E=ok:1]', '[S=1]', '[C]')),
    spelled(
      oneOf(' /login.html', ' login.html', ' /login.html?from=$0', ' https://sso.example/login'),
      oneOf('', ' [L]', ' [R]', ' [R=301,L]', ' [END]', ' [C]'),
    ),
  ),
);
const redirectedPath = oneOf('/s', '/s/', '/a', '/a.txt', '/', '/s/t', '"/s/é 1.xml"');
const redirect = oneOf(
  spelled('Redirect gone ', redirectedPath),
  spelled(
    oneOf('Redirect ', 'Redirect 307 ', 'Redirect SeeOther ', 'RedirectPermanent ', 'RedirectTemp '),
    redirectedPath,
    oneOf(' /new', ' /new/', ' /n%20w?a=1', ' https://sso.example/login'),
  ),
  spelled(
    'RedirectMatch ',
    oneOf('', '301 '),
    oneOf('^/s/(.*)', '\\.(png|xml)$'),
    oneOf(' /new/$1', ' /new?a=1'),
  ),
);
const refusal = oneOf(
  spelled(
    'RewriteEngine On\n',
    fc.array(rewriteRule, { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
  ),
  spelled('RewriteEngine On\n', rewriteRule),
  oneOf(redirect, spelled('Redirect 403 ', redirectedPath), spelled('RedirectMatch 404 ', pattern)),
);
const other = oneOf(
  spelled(
    oneOf('SetEnvIf', 'SetEnvIfNoCase'),
    oneOf(' User-Agent ', ' Request_URI ', ' Referer ', ' Host '),
    wanted,
    oneOf(' ok', ' !ok'),
  ),
  PASSWORD,
  'Header set X-A b',
  'Options -FollowSymLinks',
  'RewriteOptions Inherit',
  'RewriteEngine Off',
  'AuthMerging And',
  'AddHandler cgi-script .txt',
);
const section = (name, argument, body) =>
  spelled(
    `<${name}`,
    argument,
    '>\n',
    fc.array(body, { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
    `\n</${name}>`,
  );

const { directive } = fc.letrec((tie) => ({
  directive: fc.oneof(
    { maxDepth: 2 },
    oneOf(requirement, hostRule, hostRule, refusal, other),
    oneOf(requirement, hostRule, hostRule, refusal, other),
    oneOf(
      section(
        'Files',
        oneOf(' a.txt', ' "*.txt"', ' ?.*', ' [ab].*', spelled(' ~ "', pattern, '"')),
        tie('directive'),
      ),
      section('FilesMatch', spelled(' "', pattern, '"'), tie('directive')),
      section(
        'IfModule',
        spelled(' ', maybeNot, oneOf('mod_authz_core.c', 'mod_rewrite.c', 'mod_ssl.c')),
        tie('directive'),
      ),
      section('If', spelled(' "', condition, '"'), tie('directive')),
      section('Limit', oneOf(' GET', ' POST', ' HEAD'), oneOf(requirement, hostRule, refusal)),
      section('LimitExcept', oneOf(' GET', ' POST'), oneOf(requirement, hostRule, refusal)),
      section(
        'RequireAll',
        '',
        oneOf(requirement, requirement, ban, section('RequireNone', '', requirement)),
      ),
      section('RequireAny', '', requirement),
    ),
  ),
}));

const file = fc.array(directive, { maxLength: 3 }).map((all) => all.join('\n'));

/** The files of the web root and of s/. */
export const htaccessFiles = fc.tuple(file, file);

const header = oneOf(
  spelled(
    'Header ',
    oneOf('set', 'set', 'append', 'merge', 'add'),
    oneOf(' X-A ', ' x-a: '),
    oneOf('one', 'two', '"a \\"b\\" 5%%"'),
  ),
  'Header unset X-A',
  spelled('Header always ', oneOf('set X-B one', 'set X-B two', 'unset X-B')),
);
const plainLine = fc.oneof({ arbitrary: header, weight: 3 }, redirect);
const plainFile = fc
  .array(
    oneOf(
      plainLine,
      plainLine,
      section('Files', oneOf(' a.txt', ' "*.png"'), plainLine),
      section('FilesMatch', ' "\\.(txt|xml)$"', plainLine),
      section('IfModule', oneOf(' mod_headers.c', ' !mod_headers.c'), header),
    ),
    { maxLength: 3 },
  )
  .map((all) => all.join('\n'));

/** The same pair, with only the Redirect and Header lines that are followed. */
export const plainHtaccessFiles = fc.tuple(plainFile, plainFile);
