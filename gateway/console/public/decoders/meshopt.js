// model-viewer bundles its meshopt decoder, but turns it on only after loading a script of our choice.
