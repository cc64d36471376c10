"""What the workflow needs beside the science: its stars, what each job depends on, and the jobs' file handling."""
