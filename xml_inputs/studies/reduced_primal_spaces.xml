<!-- The reduced primal spaces on a 3D checkerboard and on scattered jumps. -->
<ParameterList name="Study">
  <Parameter name="Title" type="string" value="Reduced primal spaces"/>
  <Parameter name="Row Results" type="string" value=""/>
  <Parameter name="Results" type="string" value="dofs.primal condition_estimate"/>
  <ParameterList name="Base">
    <ParameterList name="Geometry">
      <Parameter name="Generator" type="string" value="Grid"/>
      <Parameter name="Patches" type="string" value="5 5 5"/>
    </ParameterList>
    <ParameterList name="Discretization">
      <Parameter name="Degree" type="int" value="2"/>
      <Parameter name="Subdivisions" type="int" value="3"/>
    </ParameterList>
    <ParameterList name="Problem">
      <Parameter name="Source" type="string" value="1 + x + y*z"/>
    </ParameterList>
    <ParameterList name="Solver">
      <Parameter name="Method" type="string" value="IETI-DP"/>
      <Parameter name="Stopping" type="string" value="Residual"/>
      <Parameter name="Scaling" type="string" value="Coefficient"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Rows">
    <Parameter name="Problem/Diffusion" type="Array(string)" value="{1, 1e2^mod(patch, 2), 1e6^mod(patch, 2), 1e2^mod(1e4*sin(patch), 1), 1e6^mod(1e4*sin(patch), 1)}"/>
  </ParameterList>
  <ParameterList name="Columns">
    <ParameterList name="C">
      <Parameter name="Solver/Primal Space" type="string" value="C"/>
    </ParameterList>
    <ParameterList name="D">
      <Parameter name="Solver/Primal Space" type="string" value="D"/>
    </ParameterList>
    <ParameterList name="E">
      <Parameter name="Solver/Primal Space" type="string" value="E"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
