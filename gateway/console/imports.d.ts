// What the bundler lets a module import besides code.
declare module '*.css';
declare module '*.graphql' {
  const text: string;
  export default text;
}
