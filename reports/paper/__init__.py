"""The report on paper: drawn once as marks on canvases, which become a PDF or a picture."""
