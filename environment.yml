# The course and its tests for conda users: conda env create -f environment.yml
name: finding-every-peak
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - chardet>=7.4
  - cloudpickle>=3.0
  - greenlet>=3.0
  - ipykernel>=6.29
  - ipywidgets>=8.1.2
  - joblib>=1.5
  - jupyterlab>=4.2
  - locket>=1.0
  - matplotlib-base>=3.9
  - numpy>=2.0
  - pandas>=2.2.2
  - pillow>=10.3
  - scipy>=1.13
  - tabulate>=0.10
  - tqdm>=4.66
  - pip
  - pip:
      - -e .[test]
