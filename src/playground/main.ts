document.title = 'Facetry playground';
