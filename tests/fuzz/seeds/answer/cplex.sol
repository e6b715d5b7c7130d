<?xml version="1.0"?>
<CPLEXSolution><variables>
<variable name="a&amp;" index="0" value="1"/>
</variables></CPLEXSolution>
