// Declares the files besides code that the bundler lets a module import.
declare module '*.css';
declare module '*.graphql' {
  const text: string;
  export default text;
}
