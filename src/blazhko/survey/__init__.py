"""What the workflow needs beside the science: its stars, its jobs and what they depend on."""
