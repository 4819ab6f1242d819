// The build replaces this file with the package's code. The package needs nothing of Node, but declares that it needs
// Node 22, and as a dependency it would make some package managers refuse to install pullrx on Node 20.
export { createParser } from 'eventsource-parser';
