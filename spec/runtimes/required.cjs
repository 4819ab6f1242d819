// Some entries, as a CommonJS program gets them.
/* eslint-disable @typescript-eslint/no-require-imports */
module.exports = {
  pullrx: require('pullrx'),
  'pullrx/node': require('pullrx/node'),
  'pullrx/web': require('pullrx/web'),
};
