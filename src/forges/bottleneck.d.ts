// The light build, which Octokit's plugins use too, has no Redis client and no types of its own.
declare module "bottleneck/light.js" {
  export { default } from "bottleneck";
}
