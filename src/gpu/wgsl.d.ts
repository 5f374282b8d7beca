declare module '*.wgsl' {
  const code: string;
  export default code;
}

declare module '*.wgsl?layouts' {
  const layouts: Readonly<Record<string, import('./type-layout.ts').StructLayout>>;
  export default layouts;
}
