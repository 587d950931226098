/** What generated code imports from. `scripts/pack.js` puts the other package's name here. */
export const PACKAGE: string = "fullclean";
