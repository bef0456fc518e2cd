// The package's main file is CommonJS inside an ES module package, so Node needs the module build.
declare module "wgsl_reflect/wgsl_reflect.module.js" {
  export * from "wgsl_reflect";
}
