// check.js, for workerd: `workerd test` calls the test handler.
import { report } from './report.js';
import { webChecks } from './web.js';

export default {
  async test(_, { hasNodeCompat }) {
    const rejections = [];
    addEventListener('unhandledrejection', event => rejections.push(event.reason));
    const allHold = await report({
      async "Node's globals are there only with nodejs_compat"() {
        if ('process' in globalThis !== hasNodeCompat) throw new Error('the flags have not had their effect');
      },
      ...webChecks,
      // The other runtimes exit on one.
      async 'no rejection went unhandled'() {
        await new Promise(resolve => setTimeout(resolve));
        if (rejections.length) throw new Error(rejections.join('; '));
      },
    });
    if (!allHold) throw new Error('Some checks failed');
  },
};
